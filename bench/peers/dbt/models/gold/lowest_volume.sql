{{ config(materialized='view') }}

select dsregion, dsbrand, sum(qtvolume) as minvolume
from {{ ref('sales') }}
group by dsregion, dsbrand
qualify rank() over (partition by dsregion order by sum(qtvolume)) = 1
