with winners as (
  from {{ numbered(ref('bronze_logistica_entregas'), 1) }}
  anti join {{ ref('set_aside_entregas') }} using (source_row)
)

{{ typed_entregas('winners') }}
