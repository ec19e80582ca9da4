select dtload, dtregister, cdbrand, cdproduct, dschannel, dsregion, qtvolume, source_file, source_row
from {{ ref('silver_sales') }}
left join {{ ref('sales_product') }} using (cdbrand, dsbrand, dscatpack, dsnmpack)
