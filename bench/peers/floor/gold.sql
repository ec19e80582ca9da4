-- The mart and the fact, for both floors.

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
  SELECT COLUMNS('^(dtload|dtregister|cdbrand|cdproduct|dschannel|dsregion|qtvolume|source_file|source_row)$')
  FROM '$out/silver.parquet' LEFT JOIN products USING (cdbrand, dsbrand, dscatpack, dsnmpack)
) TO '$out/fact.parquet';
