{% macro typed_entregas(rows) %}
select
  {{ code('delivery_id') }} as delivery_id,
  {{ code('order_ref') }} as order_ref,
  {{ label('carrier_name') }} as carrier_name,
  {{ spelled('carrier_mode', {'rodoviario': 'Rodoviário'}) }} as carrier_mode,
  {{ status('delivery_status', 'delivery') }} as delivery_status,
  {{ plausible('shipped') }} as shipped_at,
  {{ plausible('delivered') }} as delivered_at,
  ({{ plausible('delivered') }})::date as delivered_on,
  {{ state('destination_state') }} as destination_state,
  {{ label('destination_city') }} as destination_city,
  {{ amount('cost') }} as cost,
  source_file, source_row,
  {{ is_missing('raw.delivered_at') }} as _has_no_delivery_date,
  {{ fits('raw.cost') }} as _all_fit
from (select *, {{ moment('shipped_at') }} as shipped, {{ moment('delivered_at') }} as delivered from {{ rows }}) as raw
{% endmacro %}
