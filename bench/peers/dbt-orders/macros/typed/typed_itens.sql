{% macro typed_itens(rows) %}
select
  order_id, item_seq, product_code, quantity, unit_price, total_item, item_status, source_file, source_row,
  case
    when abs(total_item - computed) > 0.01 then computed::decimal(18, 2)
    else coalesce(total_item, computed::decimal(18, 2), 0)
  end as valor_item,
  {{ was_read('unit_price', 'price_text') }} and {{ was_read('total_item', 'total_text') }} as _all_read,
  {{ fits('total_text') }} as _all_fit,
  product_code in (select product_id from {{ ref('produtos') }}) as _product_exists
from (
  select *, quantity * unit_price as computed
  from (
    select
      {{ code('order_id') }} as order_id,
      try_cast(item_seq as bigint) as item_seq,
      {{ code('product_code') }} as product_code,
      {{ amount('quantity', 3) }} as quantity,
      {{ amount('unit_price', 4) }} as unit_price,
      {{ amount('total_item') }} as total_item,
      {{ status('item_status', 'item') }} as item_status,
      unit_price as price_text, total_item as total_text, source_file, source_row
    from {{ rows }}
  )
)
{% endmacro %}
