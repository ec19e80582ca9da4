{% set bronze = numbered(ref('bronze_erp_pedidos_itens'), 2) %}

with keys as (
  select source_row, {{ code('order_id') }} as order_id, try_cast(item_seq as bigint) as item_seq from {{ bronze }}
),

flagged as (
  select
    source_row,
    case
      when order_id is null or item_seq is null then 'has_key'
      when {{ is_orphan('order_id') }} then 'orphan'
    end as broken_rule
  from keys
  where broken_rule is not null or {{ repeats('order_id, item_seq') }}
),

suspects as (from {{ bronze }} semi join flagged using (source_row)),

judged as (
  select *, {{ unusable('quantity unit_price total_item', 'item_status', '_product_exists') }} as unusable
  from ({{ typed_itens('suspects') }})
  join flagged using (source_row)
)

select
  source_file, source_row, broken_rule,
  {{ fate('order_id, item_seq', 'product_code, quantity, unit_price, total_item, item_status') }} as fate
from judged
qualify fate is not null
