title: Orders
description: A B2B seller's orders. Revenue is net of discounts, and leaves out cancelled orders and items.

figures:
  - title: Net revenue
    prefix: R$
    sql: SELECT SUM(receita_liquida) FROM orders_gold.metricas_por_periodo
  - title: Orders
    description: cancelled ones included
    sql: SELECT SUM(total_pedidos) FROM orders_gold.metricas_operacionais
  - title: Cancelled
    description: of all orders
    suffix: "%"
    sql: |
      SELECT CAST(100 * COUNT_IF(status_order = 'CANCELADO') / NULLIF(COUNT(*), 0) AS DECIMAL(4, 1))
      FROM orders_gold.resumo_pedidos
  - title: Late
    description: of those with a delivery, not cancelled
    suffix: "%"
    sql: |
      SELECT CAST(100 * AVG(flag_atrasado) AS DECIMAL(4, 1))
      FROM orders_gold.resumo_pedidos
      WHERE status_order <> 'CANCELADO' AND delivery_id IS NOT NULL

charts:
  - title: Revenue by month
    description: By the date of the order.
    type: column
    wide: true
    prefix: R$
    sql: |
      SELECT ano_mes AS "Month", total_pedidos AS "Orders", receita_bruta AS "Gross revenue",
        total_descontos AS "Discounts", receita_liquida AS "Net revenue"
      FROM orders_gold.metricas_por_periodo
      ORDER BY 1

  - title: Revenue by region
    description: The seller's region. DESCONHECIDO is unknown.
    type: bar
    prefix: R$
    sql: |
      SELECT nome_regiao AS "Region", total_pedidos AS "Orders", receita_liquida AS "Net revenue"
      FROM orders_gold.metricas_por_regiao
      ORDER BY 3 DESC, 1

  - title: Revenue by channel
    description: The seller's channel.
    type: bar
    prefix: R$
    sql: |
      SELECT nome_canal AS "Channel", total_pedidos AS "Orders", receita_liquida AS "Net revenue"
      FROM orders_gold.metricas_por_canal
      ORDER BY 3 DESC, 1

  - title: Revenue by category
    description: The product's category.
    type: column
    prefix: R$
    sql: |
      SELECT categoria AS "Category", SUM(receita_liquida) AS "Net revenue"
      FROM orders_gold.metricas_por_categoria
      GROUP BY 1
      ORDER BY 2 DESC, 1

  - title: Cancellation and delay rates
    description: Each month's orders, counted as in the figures above.
    type: line
    value: [Late, Cancelled]
    suffix: "%"
    sql: |
      SELECT ano_mes AS "Month", taxa_cancelamento_pct AS "Cancelled", taxa_atraso_pct AS "Late"
      FROM orders_gold.metricas_operacionais
      ORDER BY 1
