select *
from (select distinct status_order, item_status, status_entrega from {{ ref('fato_pedidos') }})
where
  {% for column, kind in [('status_order', 'order'), ('item_status', 'item'), ('status_entrega', 'delivery')] %}
  ({{ column }} in {{ statuses(kind).values() | list + ['NAO_INFORMADO', 'DESCONHECIDO'] }}) is not true
  {{ 'or' if not loop.last }}
  {% endfor %}
