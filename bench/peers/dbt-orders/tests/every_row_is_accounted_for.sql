select source_file
from (
  select source_file, count(*) as n from {{ ref('duplicates') }} group by 1
  union all select source_file, count(*) from {{ ref('quarantine') }} group by 1
  {% for silver, bronze, _, _ in ledgers() %}
  union all select source_file, count(*) from {{ ref(silver) }} group by 1
  union all select source_file, -count(*) from {{ ref(bronze) }} group by 1
  {% endfor %}
)
group by 1
having sum(n) <> 0
