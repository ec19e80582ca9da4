with winners as (
  from {{ numbered(ref('bronze_erp_pedidos_cabecalho'), 2) }}
  anti join {{ ref('set_aside_cabecalho') }} using (source_row)
)

{{ typed_cabecalho('winners') }}
