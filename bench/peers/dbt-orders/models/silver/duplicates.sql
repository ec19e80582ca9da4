{% for model, _, _, fates in ledgers() %}
select '{{ model }}' as model, fate as outcome, source_file, source_row
from {{ ref(fates) }}
where fate <> 'quarantined'
{{ 'union all' if not loop.last }}
{% endfor %}
