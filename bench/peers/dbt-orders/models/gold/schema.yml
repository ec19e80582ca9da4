version: 2

models:
  - name: dim_canal
    data_tests:
      - unique_key: { arguments: { columns: sk_canal } }
  - name: dim_regiao
    data_tests:
      - unique_key: { arguments: { columns: sk_regiao } }
  - name: dim_cliente
    data_tests:
      - unique_key: { arguments: { columns: sk_cliente } }
  - name: dim_produto
    data_tests:
      - unique_key: { arguments: { columns: sk_produto } }
  - name: dim_vendedor
    data_tests:
      - unique_key: { arguments: { columns: sk_vendedor } }
      - keys_exist:
          arguments:
            dimensions:
              sk_canal: ref('dim_canal')
              sk_regiao: ref('dim_regiao')
  - name: dim_data
    data_tests:
      - unique_key: { arguments: { columns: sk_data } }
      - warnings:
          name: dim_data_warnings
          arguments:
            rules:
              year_is_in_holiday_calendar: data is null or flag_feriado is not null
  - name: dim_cliente_historico
    data_tests:
      - unique_key: { arguments: { columns: "sk_cliente, valid_from" } }
      - keys_exist:
          arguments:
            dimensions:
              sk_cliente: ref('dim_cliente')
  - name: dim_produto_historico
    data_tests:
      - unique_key: { arguments: { columns: "sk_produto, valid_from" } }
      - keys_exist:
          arguments:
            dimensions:
              sk_produto: ref('dim_produto')
  - name: resumo_pedidos
    data_tests:
      - warnings:
          name: resumo_pedidos_warnings
          arguments:
            rules:
              gross_amount_is_sum_of_items: diferenca_bruto = 0
              has_items: qtd_itens > 0
  - name: fato_pedidos
    data_tests:
      - unique_key: { arguments: { columns: "order_id, item_seq" } }
      - keys_exist:
          arguments:
            dimensions:
              sk_data: ref('dim_data')
              sk_cliente: ref('dim_cliente')
              sk_produto: ref('dim_produto')
              sk_vendedor: ref('dim_vendedor')
              sk_canal: ref('dim_canal')
              sk_regiao: ref('dim_regiao')
  - name: metricas_por_periodo
    data_tests:
      - unique_key: { arguments: { columns: ano_mes } }
  - name: metricas_por_regiao
    data_tests:
      - unique_key: { arguments: { columns: nome_regiao } }
  - name: metricas_por_canal
    data_tests:
      - unique_key: { arguments: { columns: nome_canal } }
  - name: metricas_por_categoria
    data_tests:
      - unique_key: { arguments: { columns: "categoria, subcategoria" } }
  - name: metricas_operacionais
    data_tests:
      - unique_key: { arguments: { columns: ano_mes } }
