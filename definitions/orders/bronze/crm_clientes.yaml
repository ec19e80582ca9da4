description: The CRM's customers, usually a workbook.
pattern: "crm_clientes*"
dateOrder: day-first
columns:
  customer_id: text
  nome_cliente: text
  segmento: text
  porte: text
  cidade: text
  estado: text
  data_cadastro: date
  email: text
  status_cliente: text
  updated_at: timestamp
