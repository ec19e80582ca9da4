description: The payments for each order.
pattern: "olist_order_payments_dataset*"
decimal: point
columns:
  order_id: text
  payment_sequential: integer
  payment_type: text
  payment_installments: integer
  payment_value: decimal
