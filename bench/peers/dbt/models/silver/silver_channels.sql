select
  {{ channel('trade_chnl_desc') }} as tpchannel,
  {{ tidy('trade_group_desc') }} as tpgroup,
  {{ tidy('trade_type_desc') }} as tptrade
from {{ ref('bronze_channels') }}
qualify row_number() over (partition by tpchannel order by source_file desc, rowid) = 1
