{{ delimited('erp_pedidos_itens', ',', 'order_id item_seq product_code quantity unit_price total_item item_status') }}
