with winners as (
  from {{ numbered(ref('bronze_atendimento_ocorrencias'), 1) }}
  anti join {{ ref('set_aside_ocorrencias') }} using (source_row)
)

{{ typed_ocorrencias('winners') }}
