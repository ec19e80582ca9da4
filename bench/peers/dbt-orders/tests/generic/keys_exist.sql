{# Each key has the same name in its dimension. Only its distinct values are looked up. #}
{% test keys_exist(model, dimensions) %}
{% for key, dimension in dimensions.items() %}
select '{{ key }}' as key, {{ key }} as value
from (select distinct {{ key }} from {{ model }})
anti join {{ dimension }} using ({{ key }})
{{ 'union all' if not loop.last }}
{% endfor %}
{% endtest %}
