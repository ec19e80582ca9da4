select *
from (
  select count(*) as sales, sum(qtvolume) as volume from {{ ref('sales') }}
  union all select count(*), sum(qtvolume) from {{ ref('sales_fact') }}
  union all select null, sum(ttlvolume) from {{ ref('sales_volume') }}
) as gold,
(select count(*) as sales, sum(qtvolume) as volume from {{ ref('silver_sales') }}) as silver
where gold.sales <> silver.sales or gold.volume <> silver.volume
