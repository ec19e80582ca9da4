{% set bronze = numbered(ref('bronze_logistica_entregas'), 1) %}

with keys as (
  select source_row, {{ code('delivery_id') }} as delivery_id, {{ code('order_ref') }} as order_ref from {{ bronze }}
),

flagged as (
  select
    source_row,
    case when delivery_id is null then 'has_id' when {{ is_orphan('order_ref') }} then 'orphan' end as broken_rule
  from keys
  where broken_rule is not null or {{ repeats('delivery_id') }} or {{ repeats('order_ref') }}
),

suspects as (from {{ bronze }} semi join flagged using (source_row)),

judged as (
  select
    *,
    {{ unusable('order_ref shipped_at delivered_at destination_state cost',
      'carrier_name carrier_mode delivery_status destination_city') }} as unusable
  from ({{ typed_entregas('suspects') }})
  join flagged using (source_row)
),

-- Only the winner among a delivery's own rows competes for the order.
per_delivery as (
  select
    *,
    {{ fate('delivery_id', 'order_ref, carrier_name, carrier_mode, delivery_status, shipped_at, delivered_at,
      destination_state, destination_city, cost') }} as own_fate
  from judged
)

select
  source_file, source_row, broken_rule,
  case
    when own_fate is not null then own_fate
    when row_number() over (partition by order_ref, own_fate {{ best_first('shipped_at') }}) > 1 then 'superseded'
  end as fate
from per_delivery
qualify fate is not null
