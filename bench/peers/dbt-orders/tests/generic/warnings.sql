{# One scan counts all of a model's rules, where a test for each would scan for each. The counts are stored. #}
{% test warnings(model, rules) %}
{{ config(severity='warn', store_failures=true) }}
select *
from (
  select
    {% for name, holds in rules.items() %}
    count(*) filter (({{ holds }}) is not true) as {{ name }}{{ ',' if not loop.last }}
    {% endfor %}
  from {{ model }}
)
unpivot (rows_failed for rule in (columns(*)))
where rows_failed > 0
{% endtest %}
