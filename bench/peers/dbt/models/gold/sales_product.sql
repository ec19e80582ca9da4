select sha256(concat_ws('|', cdbrand, dsbrand, dscatpack, dsnmpack)) as cdproduct, *
from (select distinct cdbrand, dsbrand, dscatpack, dsnmpack from {{ ref('silver_sales') }})
