{{ delimited('erp_pedidos_cabecalho', ';', 'order_id customer_code seller_id order_date promised_date status_order
  gross_amount discount_amount net_amount payment_details last_update') }}
