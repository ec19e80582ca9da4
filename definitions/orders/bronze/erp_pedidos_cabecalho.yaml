description: The ERP's order headers, usually CSV with semicolons and JSON in one column.
pattern: "erp_pedidos_cabecalho*"
dateOrder: day-first
columns:
  order_id: text
  customer_code: text
  seller_id: text
  order_date: date
  promised_date: date
  status_order: text
  gross_amount: decimal
  discount_amount: decimal
  net_amount: decimal
  payment_details: json
  last_update: timestamp
