-- The floor: bronze and silver with Decant's line numbers and its rule for repeats, but no checks, logs or Delta.

COPY (
  SELECT *, row_number() OVER () + 1 AS source_row,
    current_date AS dtload, current_date AS ingestion_date, now() AS processing_timestamp
  FROM sales_files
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
