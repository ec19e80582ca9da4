select source_file
from (
  select source_file, count(*) as n from {{ ref('bronze_sales') }} group by 1
  {% for fate in ['silver_sales', 'duplicates', 'quarantine'] %}
  union all select source_file, -count(*) from {{ ref(fate) }} group by 1
  {% endfor %}
)
group by 1
having sum(n) <> 0
