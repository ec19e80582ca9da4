-- What both floors know in advance: each file's form, and how its text is tidied.

CREATE MACRO tidy(value) AS nullif(upper(trim(value)), '');
CREATE MACRO channel(value) AS regexp_replace(
  regexp_replace(regexp_replace(tidy(value), ' +', ' ', 'g'), '^\d+ ?[-._] ?', ''), ' ?([/+-]) ?', '\1', 'g');

CREATE VIEW sales_files AS
FROM read_csv('$landing/*beverage_sales*', auto_detect = false, header = true, delim = '\t', quote = '',
  encoding = 'utf-16', columns = {
    date: VARCHAR, ce_brand_flvr: VARCHAR, brand_nm: VARCHAR, region: VARCHAR, chnl_group: VARCHAR,
    trade_chnl_desc: VARCHAR, pkg_cat: VARCHAR, pkg_cat_desc: VARCHAR, tsr_pckg_nm: VARCHAR, volume: VARCHAR,
    year: VARCHAR, month: VARCHAR, period: VARCHAR}, filename = 'source_file');
