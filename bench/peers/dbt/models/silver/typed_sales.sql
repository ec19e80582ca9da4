{{ config(materialized='view') }}

select
  *,
  case
    when dtregister is null then 'has_date'
    when dsbrand is null then 'has_brand'
    when dsregion is null then 'has_region'
    when qtvolume is null then 'has_volume'
  end as broken_rule
from (
  select
    try_strptime(date, '%m/%d/%Y')::date as dtregister,
    {{ tidy('ce_brand_flvr') }} as cdbrand,
    {{ tidy('brand_nm') }} as dsbrand,
    {{ tidy('region') }} as dsregion,
    {{ tidy('chnl_group') }} as dsgroup,
    {{ channel('trade_chnl_desc') }} as dschannel,
    {{ tidy('pkg_cat') }} as dspack,
    {{ tidy('pkg_cat_desc') }} as dscatpack,
    {{ tidy('tsr_pckg_nm') }} as dsnmpack,
    try_cast(volume as decimal(18, 2)) as qtvolume,
    try_cast(period as int) as dsperiod,
    try_cast(year as int) as stated_year,
    try_cast(month as int) as stated_month,
    dtload, source_file, rowid + 2 as source_row
  from {{ ref('bronze_sales') }}
)
