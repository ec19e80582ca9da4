-- The table's rowid numbers the lines. row_number() would hold the load to one core.
select *, {{ load_stamps() }}
from read_csv('{{ env_var("BENCH_LANDING") }}/*beverage_sales*', auto_detect = false, header = true, delim = '\t',
  quote = '', encoding = 'utf-16', filename = 'source_file', columns = {
    date: varchar, ce_brand_flvr: varchar, brand_nm: varchar, region: varchar, chnl_group: varchar,
    trade_chnl_desc: varchar, pkg_cat: varchar, pkg_cat_desc: varchar, tsr_pckg_nm: varchar, volume: varchar,
    year: varchar, month: varchar, period: varchar})
