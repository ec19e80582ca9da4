with aliases as (
  select dsalias as tpchannel, min(tpgroup) as tpgroup, min(tptrade) as tptrade
  from {{ ref('channel_alias') }}
  join {{ ref('silver_channels') }} using (tpchannel)
  group by dsalias
  having count(distinct tpgroup) = 1
),

unlisted as (
  select dschannel as tpchannel from {{ ref('silver_sales') }}
  except
  select tpchannel from {{ ref('silver_channels') }}
),

channels as (
  select * from {{ ref('silver_channels') }}
  union all
  select tpchannel, coalesce(tpgroup, 'UNKNOWN'), tptrade from unlisted left join aliases using (tpchannel)
)

select
  *,
  coalesce(list_position(['GOV & MILITARY', 'SERVICES', 'ENTERTAINMENT', 'OTHER', 'GROCERY', 'ACADEMIC'], tpgroup) - 1, -1) as cdgroup
from channels
