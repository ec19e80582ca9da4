-- The floor: bronze, silver, mart and fact as Parquet, with no checks, logs, manifest or Delta.
-- It knows each file's form in advance. $landing and $out are filled in by run.mjs.

CREATE MACRO tidy(value) AS nullif(upper(trim(value)), '');
CREATE MACRO channel(value) AS regexp_replace(
  regexp_replace(regexp_replace(tidy(value), ' +', ' ', 'g'), '^\d+ ?[-._] ?', ''), ' ?([/+-]) ?', '\1', 'g');

COPY (
  SELECT *, row_number() OVER () + 1 AS source_row,
    current_date AS dtload, current_date AS ingestion_date, now() AS processing_timestamp
  FROM read_csv('$landing/*beverage_sales*', auto_detect = false, header = true, delim = '\t', quote = '',
    encoding = 'utf-16', filename = 'source_file', columns = {
      date: VARCHAR, ce_brand_flvr: VARCHAR, brand_nm: VARCHAR, region: VARCHAR, chnl_group: VARCHAR,
      trade_chnl_desc: VARCHAR, pkg_cat: VARCHAR, pkg_cat_desc: VARCHAR, tsr_pckg_nm: VARCHAR, volume: VARCHAR,
      year: VARCHAR, month: VARCHAR, period: VARCHAR})
) TO '$out/bronze.parquet';

-- Rows are numbered now, so their order no longer matters.
SET preserve_insertion_order = false;

COPY (
  WITH typed AS NOT MATERIALIZED (
    SELECT try_strptime(date, '%m/%d/%Y')::DATE AS dtregister, tidy(ce_brand_flvr) AS cdbrand,
      tidy(brand_nm) AS dsbrand, tidy(region) AS dsregion, tidy(chnl_group) AS dsgroup,
      channel(trade_chnl_desc) AS dschannel, tidy(pkg_cat) AS dspack, tidy(pkg_cat_desc) AS dscatpack,
      tidy(tsr_pckg_nm) AS dsnmpack, try_cast(volume AS DECIMAL(18, 2)) AS qtvolume,
      try_cast(period AS INT) AS dsperiod, dtload, source_file, source_row
    FROM '$out/bronze.parquet'
  ),
  repeated AS (
    SELECT hash(dtregister, dsbrand, dsregion, dschannel, dsnmpack) AS key_hash FROM typed GROUP BY 1 HAVING count(*) > 1
  ),
  usable AS NOT MATERIALIZED (
    FROM typed WHERE NOT (dtregister IS NULL OR dsbrand IS NULL OR dsregion IS NULL OR qtvolume IS NULL)
  ),
  kept AS (
    FROM usable ANTI JOIN repeated ON key_hash = hash(dtregister, dsbrand, dsregion, dschannel, dsnmpack)
    UNION ALL
    FROM usable SEMI JOIN repeated ON key_hash = hash(dtregister, dsbrand, dsregion, dschannel, dsnmpack)
    QUALIFY source_file = max(source_file) OVER (PARTITION BY dtregister, dsbrand, dsregion, dschannel, dsnmpack)
      AND row_number() OVER (
        PARTITION BY dtregister, dsbrand, dsregion, dschannel, dsnmpack, cdbrand, dsgroup, dspack, dscatpack, qtvolume, dsperiod
        ORDER BY source_file DESC, source_row) = 1
  )
  SELECT *, year(dtregister)::INT AS dsyear, month(dtregister)::INT AS dsmonth, quarter(dtregister)::INT AS dsquarter
  FROM kept
) TO '$out/silver.parquet';

CREATE TABLE channels AS
WITH listed AS (
  SELECT channel(TRADE_CHNL_DESC) AS name, tidy(TRADE_GROUP_DESC) AS tpgroup
  FROM read_csv('$landing/*channel_group*', all_varchar = true, header = true)
),
parts AS (SELECT unnest(string_split(name, '/')) AS part, tpgroup FROM listed)
SELECT *, coalesce(list_position(['GOV & MILITARY', 'SERVICES', 'ENTERTAINMENT', 'OTHER', 'GROCERY', 'ACADEMIC'], tpgroup) - 1, -1) AS cdgroup
FROM (
  FROM listed
  UNION ALL
  SELECT part, min(tpgroup) FROM parts WHERE part NOT IN (SELECT name FROM listed) GROUP BY part HAVING count(DISTINCT tpgroup) = 1
);

COPY (
  SELECT sales.*, coalesce(cdgroup, -1) AS cdgroup, coalesce(tpgroup, 'UNKNOWN') AS tpgroup
  FROM '$out/silver.parquet' AS sales LEFT JOIN channels ON name = dschannel
) TO '$out/mart.parquet';

COPY (
  WITH products AS (
    SELECT *, sha256(concat_ws('|', cdbrand, dsbrand, dscatpack, dsnmpack)) AS cdproduct
    FROM (SELECT DISTINCT cdbrand, dsbrand, dscatpack, dsnmpack FROM '$out/silver.parquet')
  )
  SELECT dtload, dtregister, cdbrand, cdproduct, dschannel, dsregion, qtvolume, source_file, source_row
  FROM '$out/silver.parquet' LEFT JOIN products USING (cdbrand, dsbrand, dscatpack, dsnmpack)
) TO '$out/fact.parquet';
