{% macro typed_ocorrencias(rows) %}
select
  {{ code('ticket_id') }} as ticket_id,
  {{ code('order_id') }} as order_id,
  {{ status('event_type', 'event') }} as event_type,
  created as created_at,
  {{ level('severity') }} as severity,
  {{ status('status', 'ticket') }} as status,
  {{ label('channel') }} as channel,
  sla as sla_hours,
  {{ code('customer_code') }} as customer_code,
  source_file, source_row,
  {{ was_read('created', 'raw.created_at') }} and {{ was_read('sla', 'raw.sla_hours') }} as _all_read
from (select *, {{ moment('created_at') }} as created, try_cast(sla_hours as bigint) as sla from {{ rows }}) as raw
{% endmacro %}
