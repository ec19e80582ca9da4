select sales.*, cdgroup, tpgroup
from {{ ref('silver_sales') }} as sales
left join {{ ref('channel_group') }} on tpchannel = dschannel
