title: Retail
description: A shop's sales, by product, customer and weekday.

with:
  vendas: |
    SELECT *
    FROM retail_gold.fato_vendas
    JOIN retail_gold.dim_produto USING (id_produto)
    JOIN retail_gold.dim_cliente USING (id_cliente)
    JOIN retail_gold.dim_data USING (id_data)

filters:
  - { title: Year, of: vendas, by: ano }
  - { title: Category, of: vendas, by: categoria }

figures:
  - title: Sales
    format: "R$#,##0.00"
    sql: SELECT SUM(valor_total) FROM vendas
  - title: Units sold
    sql: SELECT SUM(qtd_vendida) FROM vendas
  - title: Number of sales
    sql: SELECT COUNT(*) FROM vendas
  - title: Customers
    sql: SELECT COUNT(DISTINCT id_cliente) FROM vendas

charts:
  - title: Sales by product
    description: Each product with its maker.
    type: bar
    format: "R$#,##0.00"
    sql: |
      SELECT concat_ws(' · ', nome_produto, fabricante) AS "Product", SUM(qtd_vendida) AS "Units", SUM(valor_total) AS "Sales"
      FROM vendas
      GROUP BY 1
      ORDER BY 3 DESC, 1

  - title: Sales by customer
    description: Each customer with their city.
    type: bar
    format: "R$#,##0.00"
    sql: |
      SELECT concat_ws(' · ', nome_cliente, cidade) AS "Customer", COUNT(*) AS "Purchases", SUM(valor_total) AS "Sales"
      FROM vendas
      GROUP BY 1
      ORDER BY 3 DESC, 1

  - title: Sales by weekday
    description: Monday to Sunday, over all weeks.
    type: column
    format: "R$#,##0.00"
    sql: |
      SELECT replace(dia_semana, '-feira', '') AS "Weekday", SUM(valor_total) AS "Sales"
      FROM vendas
      GROUP BY 1
      ORDER BY MIN(isodow(data))

  - title: Sales by day
    description: Each day that has sales.
    type: line
    format: "R$#,##0.00"
    sql: SELECT data AS "Day", SUM(valor_total) AS "Sales" FROM vendas GROUP BY 1 ORDER BY 1
