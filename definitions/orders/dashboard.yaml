title: Orders
description: A B2B seller's orders. Revenue is net of discounts, and leaves out cancelled orders and items.

with:
  lines: |
    SELECT order_id, data_pedido AS order_date, ano_mes, nome_regiao, nome_canal, categoria,
      valor_item, desconto_item, receita_liquida_item
    FROM orders_gold.vw_pedidos_analytics
  orders: |
    SELECT order_date, COALESCE(nome_regiao, 'DESCONHECIDO') AS nome_regiao,
      status_order = 'CANCELADO' AS is_cancelled,
      status_order <> 'CANCELADO' AND delivery_id IS NOT NULL AS can_be_late,
      flag_atrasado = 1 AS is_late
    FROM orders_gold.resumo_pedidos
    LEFT JOIN orders_gold.dim_vendedor USING (seller_id)
    LEFT JOIN orders_gold.dim_regiao USING (sk_regiao)

filters:
  - { title: Year, of: [lines, orders], by: year(order_date) }
  - { title: Region, of: [lines, orders], by: nome_regiao }

figures:
  - title: Net revenue
    format: "R$#,##0.00"
    sql: SELECT SUM(receita_liquida_item) FROM lines
  - title: Orders
    description: cancelled ones included
    sql: SELECT COUNT(*) FROM orders
  - title: Cancelled
    description: of all orders
    format: "0.0%"
    sql: SELECT COUNT_IF(is_cancelled) / NULLIF(COUNT(*), 0) FROM orders
  - title: Late
    description: of those with a delivery, not cancelled
    format: "0.0%"
    sql: SELECT COUNT_IF(is_late) / NULLIF(COUNT(*), 0) FROM orders WHERE can_be_late

charts:
  - title: Revenue by month
    description: By the date of the order.
    type: column
    wide: true
    format: "R$#,##0.00"
    sql: |
      SELECT ano_mes AS "Month", COUNT(DISTINCT order_id) AS "Orders", SUM(valor_item) AS "Gross revenue",
        SUM(desconto_item) AS "Discounts", SUM(receita_liquida_item) AS "Net revenue"
      FROM lines
      GROUP BY 1
      ORDER BY 1

  - title: Revenue by region
    description: The seller's region. DESCONHECIDO is unknown.
    type: bar
    format: "R$#,##0.00"
    sql: |
      SELECT nome_regiao AS "Region", COUNT(DISTINCT order_id) AS "Orders", SUM(receita_liquida_item) AS "Net revenue"
      FROM lines
      GROUP BY 1
      ORDER BY 3 DESC, 1

  - title: Revenue by channel
    description: The seller's channel.
    type: bar
    format: "R$#,##0.00"
    sql: |
      SELECT nome_canal AS "Channel", COUNT(DISTINCT order_id) AS "Orders", SUM(receita_liquida_item) AS "Net revenue"
      FROM lines
      GROUP BY 1
      ORDER BY 3 DESC, 1

  - title: Revenue by category
    description: The product's category.
    type: column
    format: "R$#,##0.00"
    sql: |
      SELECT categoria AS "Category", SUM(receita_liquida_item) AS "Net revenue"
      FROM lines
      GROUP BY 1
      ORDER BY 2 DESC, 1

  - title: Cancellation and delay rates
    description: Each month's orders, counted as in the figures above.
    type: line
    value: [Late, Cancelled]
    format: '0.00"%"'
    sql: |
      SELECT COALESCE(strftime(order_date, '%Y-%m'), 'DESCONHECIDO') AS "Month",
        0.01 * ROUND(10000 * COUNT_IF(is_cancelled) / COUNT(*))::INT AS "Cancelled",
        0.01 * ROUND(10000 * COUNT_IF(can_be_late AND is_late) / NULLIF(COUNT_IF(can_be_late), 0))::INT AS "Late"
      FROM orders
      GROUP BY 1
      ORDER BY 1
