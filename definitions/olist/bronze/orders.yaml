description: The orders, with their status and dates.
pattern: "olist_orders_dataset*"
dateOrder: day-first
columns:
  order_id: text
  customer_id: text
  order_status: text
  order_purchase_timestamp: timestamp
  order_approved_at: timestamp
  order_delivered_carrier_date: timestamp
  order_delivered_customer_date: timestamp
  order_estimated_delivery_date: timestamp
