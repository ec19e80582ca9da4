description: The shop's flat sales sheet, one row per sale.
pattern: "dados*brutos*"
dateOrder: day-first
columns:
  nome_cliente: text
  cidade: text
  estado: text
  nome_produto: text
  categoria: text
  fabricante: text
  data: date
  qtd_vendida: integer
  valor_total: decimal
