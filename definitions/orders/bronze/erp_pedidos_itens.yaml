description: The ERP's order items, usually CSV.
pattern: "erp_pedidos_itens*"
columns:
  order_id: text
  item_seq: integer
  product_code: text
  quantity: decimal
  unit_price: decimal
  total_item: decimal
  item_status: text
