version: 2

# A column whose name starts with _ holds a finding that silver makes as it types the row.
models:
  - name: canais
    data_tests:
      - unique_key: { arguments: { columns: id_canal } }
      - warnings:
          name: canais_warnings
          arguments:
            rules:
              flag_is_readable: _all_read
  - name: regioes
    data_tests:
      - unique_key: { arguments: { columns: regional_code } }
      - warnings:
          name: regioes_warnings
          arguments:
            rules:
              flag_is_readable: _all_read
  - name: vendedores
    data_tests:
      - unique_key: { arguments: { columns: seller_id } }
      - warnings:
          name: vendedores_warnings
          arguments:
            rules:
              date_is_readable: _all_read
              channel_exists: canal_id is null or _channel_exists
              region_exists: regional_code is null or _region_exists
              status_is_recognised: status <> 'DESCONHECIDO'
  - name: clientes_recebidos
    data_tests:
      - warnings:
          name: clientes_recebidos_warnings
          arguments:
            rules:
              date_is_readable: _all_read
  - name: clientes
    data_tests:
      - unique_key: { arguments: { columns: customer_id } }
      - warnings:
          name: clientes_warnings
          arguments:
            rules:
              has_state: estado is not null
              has_update_stamp: updated_at is not null
              email_is_well_formed: email is null or _email_is_well_formed
              status_is_recognised: status_cliente <> 'DESCONHECIDO'
  - name: produtos_recebidos
    data_tests:
      - warnings:
          name: produtos_recebidos_warnings
          arguments:
            rules:
              no_rounded_values: _all_fit
  - name: produtos
    data_tests:
      - unique_key: { arguments: { columns: product_id } }
      - warnings:
          name: produtos_warnings
          arguments:
            rules:
              has_list_price: list_price is not null
              has_update_stamp: updated_at is not null
              status_is_recognised: status <> 'DESCONHECIDO'
  - name: pedidos_cabecalho
    data_tests:
      - unique_key: { arguments: { columns: order_id } }
      - warnings:
          name: pedidos_cabecalho_warnings
          arguments:
            rules:
              amounts_are_readable: _all_read
              no_rounded_values: _all_fit
              has_order_date: order_date is not null
              has_promised_date: promised_date is not null
              has_discount: discount_amount is not null
              has_update_stamp: last_update is not null
              customer_exists: _customer_exists
              seller_exists: _seller_exists
              status_is_recognised: _status_is_recognised
  - name: pedidos_itens
    data_tests:
      - unique_key: { arguments: { columns: "order_id, item_seq" } }
      - warnings:
          name: pedidos_itens_warnings
          arguments:
            rules:
              amounts_are_readable: _all_read
              no_rounded_values: _all_fit
              has_value: total_item is not null or quantity * unit_price is not null
              total_is_quantity_times_price: total_item is null or total_item = valor_item
              quantity_is_positive: quantity > 0
              product_exists: _product_exists
              status_is_recognised: item_status <> 'DESCONHECIDO'
  - name: entregas
    data_tests:
      - unique_key: { arguments: { columns: delivery_id } }
      - unique_key: { arguments: { columns: order_ref } }
      - warnings:
          name: entregas_warnings
          arguments:
            rules:
              has_cost: cost is not null
              no_rounded_values: _all_fit
              has_shipping_date: shipped_at is not null
              delivery_date_is_usable: delivered_on is not null or _has_no_delivery_date
              status_is_recognised: delivery_status <> 'DESCONHECIDO'
  - name: ocorrencias
    data_tests:
      - unique_key: { arguments: { columns: ticket_id } }
      - warnings:
          name: ocorrencias_warnings
          arguments:
            rules:
              values_are_readable: _all_read
              event_is_recognised: event_type <> 'DESCONHECIDO'
              status_is_recognised: status <> 'DESCONHECIDO'
