with months as (
  select
    date_trunc('month', order_date) as month,
    count(*) as total_pedidos,
    count(*) filter (status_order = 'CANCELADO') as cancelled,
    count(delivery_id) filter (status_order <> 'CANCELADO') as with_delivery,
    count(delivery_id) filter (status_order <> 'CANCELADO' and flag_atrasado = 1) as late
  from {{ ref('resumo_pedidos') }}
  group by 1
)

select
  coalesce(strftime(month, '%Y-%m'), 'DESCONHECIDO') as ano_mes,
  total_pedidos,
  {{ ratio('100 * cancelled', 'total_pedidos') }} as taxa_cancelamento_pct,
  {{ ratio('100 * late', 'with_delivery') }} as taxa_atraso_pct
from months
