with items as (
  select order_id, count(*) as item_count, sum(valor_item)::decimal(18, 2) as value
  from {{ ref('pedidos_itens') }}
  group by order_id
),

tickets as (
  select
    order_id,
    count(*) as ticket_count,
    bool_or(event_type = 'REEMBOLSO') as has_refund,
    bool_or(event_type = 'PEDIDO_DE_CANCELAMENTO') as has_cancel_request
  from {{ ref('ocorrencias') }}
  group by order_id
)

select
  order_id, customer_code, seller_id, order_date, status_order, order_source, gross_amount,
  coalesce(item_count, 0) as qtd_itens,
  coalesce(value, 0) as valor_itens,
  gross_amount - valor_itens as diferenca_bruto,
  coalesce(discount_amount, 0) as desconto_pedido,
  delivery_id,
  coalesce(delivery_status, 'NAO_INFORMADO') as status_entrega,
  cost as custo_entrega_pedido,
  greatest(delivered_on - promised_date, 0) as dias_atraso,
  (dias_atraso > 0 or status_entrega = 'ATRASADO')::int as flag_atrasado,
  coalesce(ticket_count, 0) as qtd_ocorrencias,
  (has_refund is true)::int as flag_devolucao,
  (has_cancel_request is true)::int as flag_cancel_request,
  pedidos.source_file, pedidos.source_row
from {{ ref('pedidos_cabecalho') }} as pedidos
left join items using (order_id)
left join tickets using (order_id)
left join {{ ref('entregas') }} on order_ref = order_id
