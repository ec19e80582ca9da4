title: Beverage
description: A drinks bottler's sales, by region, trade group and brand. Volume is in dollars.

figures:
  - title: Volume
    prefix: $
    sql: SELECT SUM(qtvolume) FROM beverage_gold.sales
  - title: Sales
    sql: SELECT COUNT(*) FROM beverage_gold.sales
  - title: Regions
    sql: SELECT COUNT(*) FROM beverage_gold.sales_location
  - title: Products
    sql: SELECT COUNT(*) FROM beverage_gold.sales_product

charts:
  - title: Which three trade groups sell most in each region?
    description: Volume, on one scale for all regions. Groups that tie are all shown.
    type: bar
    wide: true
    panel: Region
    label: Trade group
    series: Trade group
    prefix: $
    sql: |
      SELECT dsregion AS "Region", ranking AS "Rank", tpgroup AS "Trade group", ttlvolume AS "Volume"
      FROM beverage_gold.top3
      ORDER BY dsregion, ranking, tpgroup

  - title: How much did each brand sell each month?
    description: Volume by calendar month.
    type: line
    series: Brand
    prefix: $
    sql: |
      SELECT printf('%d-%02d', dsyear, dsmonth) AS "Month", dsbrand AS "Brand", ttlvolume AS "Volume"
      FROM beverage_gold.sales_volume
      ORDER BY 1, 2

  - title: Which brand sells least in each region?
    description: That brand's volume in the region.
    type: bar
    prefix: $
    sql: |
      SELECT dsregion || ' · ' || dsbrand AS "Region and brand", minvolume AS "Volume"
      FROM beverage_gold.lowest_volume
      ORDER BY 2, 1

  - title: Volume over time
    description: Each day that has sales, with the public holidays.
    type: line
    wide: true
    mark: Holiday
    prefix: $
    sql: |
      WITH daily AS (SELECT dtregister, SUM(qtvolume) AS volume FROM beverage_gold.sales GROUP BY dtregister)
      SELECT dtregister AS "Day", dsholiday AS "Holiday", volume AS "Volume"
      FROM beverage_gold.sales_time LEFT JOIN daily USING (dtregister)
      WHERE (volume IS NOT NULL OR flholiday = 1)
        AND dtregister BETWEEN (SELECT MIN(dtregister) FROM daily) AND (SELECT MAX(dtregister) FROM daily)
      ORDER BY 1
