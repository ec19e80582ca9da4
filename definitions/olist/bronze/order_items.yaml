description: The units in each order.
pattern: "olist_order_items_dataset*"
dateOrder: day-first
decimal: point
columns:
  order_id: text
  order_item_id: integer
  product_id: text
  seller_id: text
  shipping_limit_date: timestamp
  price: decimal
  freight_value: decimal
