description: The help desk's tickets, usually NDJSON.
pattern: "atendimento_ocorrencias*"
dateOrder: day-first
columns:
  ticket_id: text
  order_id: text
  event_type: text
  created_at: timestamp
  severity: text
  status: text
  metadata.channel: { type: text, optional: true }
  metadata.sla_hours: { type: integer, optional: true }
  customer_code: { type: text, optional: true }
