{# A large source is typed by a macro, since DuckDB would type all of a view's rows before a join picked a few. #}
{% macro typed_cabecalho(rows) %}
select
  order_id, customer_code, seller_id,
  {{ plausible('order_date') }} as order_date,
  {{ plausible('promised_date') }} as promised_date,
  if(status = 'NAO_INFORMADO', 'DESCONHECIDO', status) as status_order,
  gross as gross_amount, discount_amount, net as net_amount,
  {{ level('payment[1]') }} as priority,
  {{ label('payment[2]') }} as order_source,
  last_update, source_file, source_row,
  status <> 'DESCONHECIDO' as _status_is_recognised,
  {{ was_read('gross', 'gross_text') }} and {{ was_read('net', 'net_text') }} as _all_read,
  _all_fit,
  customer_code in (select customer_id from {{ ref('clientes') }}) as _customer_exists,
  seller_id in (select seller_id from {{ ref('vendedores') }}) as _seller_exists
from (
  select
    {{ code('order_id') }} as order_id,
    {{ code('customer_code') }} as customer_code,
    {{ code('seller_id') }} as seller_id,
    {{ day_of('order_date') }} as order_date,
    {{ day_of('promised_date') }} as promised_date,
    {{ status('status_order', 'order') }} as status,
    {{ amount('gross_amount') }} as gross,
    {{ amount('discount_amount') }} as discount_amount,
    {{ amount('net_amount') }} as net,
    json_extract_string(payment_details, ['$.priority', '$.source']) as payment,
    {{ moment('last_update') }} as last_update,
    gross_amount as gross_text, net_amount as net_text, source_file, source_row,
    {{ fits('gross_amount') }} and {{ fits('discount_amount') }} and {{ fits('net_amount') }} as _all_fit
  from {{ rows }}
)
{% endmacro %}
