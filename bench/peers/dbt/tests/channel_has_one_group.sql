select source_file, {{ channel('trade_chnl_desc') }} as tpchannel
from {{ ref('bronze_channels') }}
group by all
having count(distinct {{ tidy('trade_group_desc') }}) > 1
