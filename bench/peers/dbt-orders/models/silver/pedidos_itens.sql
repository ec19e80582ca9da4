with winners as (
  from {{ numbered(ref('bronze_erp_pedidos_itens'), 2) }}
  anti join {{ ref('set_aside_itens') }} using (source_row)
)

{{ typed_itens('winners') }}
