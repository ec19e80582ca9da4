select *
from (select source_file, count(*) as lost from {{ ref('quarantine') }} group by 1)
join (
  {% for _, bronze, _, _ in ledgers() %}
  select source_file, count(*) as total from {{ ref(bronze) }} group by 1 {{ 'union all' if not loop.last }}
  {% endfor %}
) using (source_file)
where lost > 10 and lost * 100 > total * 5
