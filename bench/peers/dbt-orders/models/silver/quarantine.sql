{% for model, bronze, first, fates in ledgers() %}
select '{{ model }}' as model, broken_rule, bronze.source_file, source_row, to_json(bronze) as record
from {{ ref(fates) }}
join {{ ref(bronze) }} as bronze on bronze.rowid = source_row - {{ first }}
where fate = 'quarantined'
{{ 'union all' if not loop.last }}
{% endfor %}
