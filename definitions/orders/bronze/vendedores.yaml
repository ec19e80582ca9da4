description: The sellers, usually CSV with semicolons.
pattern: "vendedores*"
dateOrder: day-first
columns:
  seller_id: text
  seller_name: text
  canal_id: text
  regional_code: text
  hire_date: date
  status: text
