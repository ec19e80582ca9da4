{{ history(ref('judged_clientes'), 'customer_id',
  'nome_cliente, segmento, porte, cidade, estado, data_cadastro, email, status_cliente', customer_columns()) }}
{{ unknown_customer() }}, true as is_current
