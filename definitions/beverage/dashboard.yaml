title: Beverage
description: A drinks bottler's sales, by region, trade group and brand. Volume is in dollars.

with:
  sales: |
    SELECT dtregister, dsyear, dsmonth, dsregion, tpgroup, dsbrand, cdbrand, dscatpack, dsnmpack, qtvolume
    FROM beverage_gold.sales

filters:
  - { title: Year, of: sales, by: dsyear }
  - { title: Region, of: sales, by: dsregion }

figures:
  - title: Volume
    format: "$#,##0.00"
    sql: SELECT SUM(qtvolume) FROM sales
  - title: Sales
    sql: SELECT COUNT(*) FROM sales
  - title: Regions
    sql: SELECT COUNT(DISTINCT dsregion) FROM sales
  - title: Products
    sql: SELECT COUNT(DISTINCT (cdbrand, dsbrand, dscatpack, dsnmpack)) FROM sales

# The first three ask what top3, sales_volume and lowest_volume answer, of the chosen sales.
charts:
  - title: Which three trade groups sell most in each region?
    description: Volume, on one scale for all regions. Groups that tie are all shown.
    type: bar
    wide: true
    panel: Region
    label: Trade group
    series: Trade group
    format: "$#,##0.00"
    sql: |
      SELECT dsregion AS "Region", RANK() OVER (PARTITION BY dsregion ORDER BY SUM(qtvolume) DESC) AS "Rank",
        tpgroup AS "Trade group", SUM(qtvolume) AS "Volume"
      FROM sales
      GROUP BY dsregion, tpgroup
      QUALIFY "Rank" <= 3
      ORDER BY 1, 2, 3

  - title: How much did each brand sell each month?
    description: Volume by calendar month.
    type: line
    series: Brand
    format: "$#,##0.00"
    sql: |
      SELECT printf('%d-%02d', dsyear, dsmonth) AS "Month", dsbrand AS "Brand", SUM(qtvolume) AS "Volume"
      FROM sales
      GROUP BY dsyear, dsmonth, dsbrand
      ORDER BY 1, 2

  - title: Which brand sells least in each region?
    description: That brand's volume in the region.
    type: bar
    format: "$#,##0.00"
    sql: |
      SELECT dsregion || ' · ' || dsbrand AS "Region and brand", SUM(qtvolume) AS "Volume"
      FROM sales
      GROUP BY dsregion, dsbrand
      QUALIFY RANK() OVER (PARTITION BY dsregion ORDER BY SUM(qtvolume)) = 1
      ORDER BY 2, 1

  - title: Volume over time
    description: Each day that has sales, with the public holidays.
    type: line
    wide: true
    mark: Holiday
    format: "$#,##0.00"
    sql: |
      WITH daily AS (SELECT dtregister, SUM(qtvolume) AS volume FROM sales GROUP BY dtregister)
      SELECT dtregister AS "Day", dsholiday AS "Holiday", volume AS "Volume"
      FROM beverage_gold.sales_time LEFT JOIN daily USING (dtregister)
      WHERE (volume IS NOT NULL OR flholiday = 1)
        AND dtregister BETWEEN (SELECT MIN(dtregister) FROM daily) AND (SELECT MAX(dtregister) FROM daily)
      ORDER BY 1
