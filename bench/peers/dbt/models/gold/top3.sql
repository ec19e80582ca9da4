{{ config(materialized='view') }}

select dsregion, rank() over (partition by dsregion order by sum(qtvolume) desc) as ranking, tpgroup, sum(qtvolume) as ttlvolume
from {{ ref('sales') }}
group by dsregion, tpgroup
qualify ranking <= 3
