select *
from (select source_file, count(*) as lost from {{ ref('quarantine') }} group by 1)
join (select source_file, count(*) as total from {{ ref('bronze_sales') }} group by 1) using (source_file)
where lost > 10 and lost * 100 > total * 5
