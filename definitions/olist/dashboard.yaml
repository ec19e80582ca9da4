title: Olist
description: A Brazilian marketplace. Sales are the prices of items in sold orders, without freight.

with:
  sold: |
    SELECT * FROM olist_gold.fct_sales WHERE order_status IN ('delivered', 'invoiced', 'shipped', 'approved')

figures:
  - title: Sales
    prefix: R$
    sql: SELECT SUM(price) FROM sold
  - title: Orders sold
    sql: SELECT COUNT(DISTINCT order_id) FROM sold
  - title: Items sold
    sql: SELECT SUM(quantity) FROM sold
  - title: Buyers
    sql: SELECT COUNT(*) FROM olist_gold.rfv WHERE frequency > 0

charts:
  - title: Sales by month
    description: By the date of purchase.
    type: column
    wide: true
    prefix: R$
    sql: |
      SELECT printf('%d-%02d', year, month) AS "Month", COUNT(DISTINCT order_id) AS "Orders", SUM(price) AS "Sales"
      FROM olist_gold.dim_time LEFT JOIN sold USING (time_id)
      WHERE year IS NOT NULL AND time_id <= (SELECT MAX(time_id) FROM sold)
      GROUP BY 1
      ORDER BY 1

  - title: Sales by state
    description: By the customer's state.
    type: column
    wide: true
    prefix: R$
    sql: |
      SELECT customer_state AS "State", COUNT(DISTINCT order_id) AS "Orders", SUM(price) AS "Sales"
      FROM sold JOIN olist_gold.dim_customer USING (customer_id)
      GROUP BY 1
      ORDER BY 3 DESC, 1

  - title: Top products
    description: Items sold. Each is shown by its category and the start of its id.
    type: bar
    sql: |
      SELECT format('{}. {} ({})', ranking, replace(product_category_name, '_', ' '), left(product_id, 4)) AS "Product",
        product_id AS "Id", total_quantity AS "Items"
      FROM olist_gold.top_produtos
      ORDER BY ranking

  - title: Top categories
    description: Items sold in the ten largest, and in all others together.
    type: bar
    sql: |
      SELECT replace(product_category_name, '_', ' ') AS "Category", total_quantity AS "Items"
      FROM olist_gold.top_categorias
      ORDER BY ranking

  - title: People by RFV segment
    description: Scored on recency, frequency and value. A lead has no sold order.
    type: bar
    sql: SELECT segment AS "Segment", COUNT(*) AS "People" FROM olist_gold.rfv GROUP BY 1 ORDER BY 2 DESC, 1

  - title: Sales by RFV segment
    description: What each segment has spent in all.
    type: bar
    prefix: R$
    sql: SELECT segment AS "Segment", SUM(monetary_value) AS "Sales" FROM olist_gold.rfv GROUP BY 1 ORDER BY 2 DESC, 1
