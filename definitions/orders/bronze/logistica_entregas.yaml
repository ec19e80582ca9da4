description: The carriers' deliveries, usually a JSON array of nested records.
pattern: "logistica_entregas*"
dateOrder: day-first
columns:
  delivery_id: text
  order_ref: text
  carrier.name: text
  carrier.mode: text
  delivery_status: text
  timestamps.shipped_at: timestamp
  timestamps.delivered_at: timestamp
  destination.state: text
  destination.city: text
  cost: decimal
