-- The leanest floor: bronze and a distinct typed silver, with no row numbers and no order kept.
-- It cannot say where a row came from, nor let a later file correct an earlier one.

SET preserve_insertion_order = false;

COPY (SELECT * EXCLUDE (source_file) FROM sales_files) TO '$out/bronze.parquet';

COPY (
  SELECT *, year(dtregister)::INT AS dsyear, month(dtregister)::INT AS dsmonth, quarter(dtregister)::INT AS dsquarter
  FROM (
    SELECT DISTINCT try_strptime(date, '%m/%d/%Y')::DATE AS dtregister, tidy(ce_brand_flvr) AS cdbrand,
      tidy(brand_nm) AS dsbrand, tidy(region) AS dsregion, tidy(chnl_group) AS dsgroup,
      channel(trade_chnl_desc) AS dschannel, tidy(pkg_cat) AS dspack, tidy(pkg_cat_desc) AS dscatpack,
      tidy(tsr_pckg_nm) AS dsnmpack, try_cast(volume AS DECIMAL(18, 2)) AS qtvolume, try_cast(period AS INT) AS dsperiod
    FROM '$out/bronze.parquet'
  )
  WHERE NOT (dtregister IS NULL OR dsbrand IS NULL OR dsregion IS NULL OR qtvolume IS NULL)
) TO '$out/silver.parquet';
