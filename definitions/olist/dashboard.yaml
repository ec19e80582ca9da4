title: Olist
description: A Brazilian marketplace. Sales are the prices of items in sold orders, without freight.

with:
  sold: |
    SELECT order_id, time_id, year, customer_unique_id, customer_state, product_id, product_category_name, quantity, price
    FROM olist_gold.fct_sales
    JOIN olist_gold.dim_time USING (time_id)
    JOIN olist_gold.dim_customer USING (customer_id)
    JOIN olist_gold.dim_products USING (product_id)
    WHERE order_status IN ('delivered', 'invoiced', 'shipped', 'approved')

filters:
  - { title: Year, of: sold, by: year }
  - { title: State, of: sold, by: customer_state }

figures:
  - title: Sales
    format: "R$#,##0.00"
    sql: SELECT SUM(price) FROM sold
  - title: Orders sold
    sql: SELECT COUNT(DISTINCT order_id) FROM sold
  - title: Items sold
    sql: SELECT SUM(quantity) FROM sold
  - title: Buyers
    sql: SELECT COUNT(DISTINCT customer_unique_id) FROM sold
  - title: Average order
    format: "R$#,##0.00"
    sql: SELECT SUM(price) / COUNT(DISTINCT order_id) FROM sold

charts:
  - title: Sales by month
    description: By the date of purchase.
    type: column
    wide: true
    format: "R$#,##0.00"
    sql: |
      SELECT strftime(time_id, '%Y-%m') AS "Month", COUNT(DISTINCT order_id) AS "Orders", SUM(price) AS "Sales"
      FROM olist_gold.dim_time AS days LEFT JOIN sold USING (time_id)
      WHERE days.year IS NOT NULL AND time_id BETWEEN (SELECT MIN(time_id) FROM sold) AND (SELECT MAX(time_id) FROM sold)
      GROUP BY 1
      ORDER BY 1

  - title: Sales by state
    description: By the customer's state.
    type: column
    wide: true
    format: "R$#,##0.00"
    sql: |
      SELECT customer_state AS "State", COUNT(DISTINCT order_id) AS "Orders", SUM(price) AS "Sales"
      FROM sold
      GROUP BY 1
      ORDER BY 3 DESC, 1

  - title: Top products
    description: Items sold. Each is shown by its category and the start of its id.
    type: bar
    sql: |
      WITH ranked AS (
        SELECT product_id, product_category_name, SUM(quantity) AS items,
          ROW_NUMBER() OVER (ORDER BY items DESC, product_id) AS ranking
        FROM sold
        GROUP BY 1, 2
      )
      SELECT format('{}. {} ({})', ranking, replace(product_category_name, '_', ' '), left(product_id, 4)) AS "Product",
        product_id AS "Id", items AS "Items"
      FROM ranked
      WHERE ranking <= 15
      ORDER BY ranking

  - title: Top categories
    description: Items sold in the ten largest, and in all others together.
    type: bar
    sql: |
      WITH ranked AS (
        SELECT product_category_name, SUM(quantity) AS items,
          LEAST(ROW_NUMBER() OVER (ORDER BY items DESC, product_category_name), 11) AS ranking
        FROM sold
        GROUP BY 1
      )
      SELECT IF(ranking <= 10, replace(MIN(product_category_name), '_', ' '), 'OUTROS') AS "Category", SUM(items) AS "Items"
      FROM ranked
      GROUP BY ranking
      ORDER BY ranking

  - title: People by RFV segment
    description: Scored on recency, frequency and value. A lead has no sold order.
    type: bar
    sql: SELECT segment AS "Segment", COUNT(*) AS "People" FROM olist_gold.rfv GROUP BY 1 ORDER BY 2 DESC, 1

  - title: Sales by RFV segment
    description: What each segment has spent in all.
    type: bar
    format: "R$#,##0.00"
    sql: SELECT segment AS "Segment", SUM(monetary_value) AS "Sales" FROM olist_gold.rfv GROUP BY 1 ORDER BY 2 DESC, 1
