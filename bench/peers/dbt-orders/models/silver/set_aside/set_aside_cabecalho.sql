{% set bronze = numbered(ref('bronze_erp_pedidos_cabecalho'), 2) %}

with keys as (select source_row, {{ code('order_id') }} as order_id from {{ bronze }}),

suspects as (
  from {{ bronze }}
  where source_row in (select source_row from keys where order_id is null or {{ repeats('order_id') }})
),

judged as (
  select
    *,
    case when order_id is null then 'has_id' end as broken_rule,
    {{ unusable('order_date promised_date gross_amount discount_amount net_amount',
      'status_order priority order_source', '_customer_exists _seller_exists') }} as unusable
  from ({{ typed_cabecalho('suspects') }})
)

select
  source_file, source_row, broken_rule,
  {{ fate('order_id', 'customer_code, seller_id, order_date, promised_date, status_order, gross_amount,
    discount_amount, net_amount, priority, order_source, last_update', 'last_update') }} as fate
from judged
qualify fate is not null
