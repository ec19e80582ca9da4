{{ config(materialized='view') }}

select
  order_id, item_seq, data as data_pedido, ano_mes, nome_cliente, segmento, porte, cidade, clientes.estado,
  nome_produto, categoria, subcategoria, nome_vendedor, nome_canal, tipo_canal, nome_regiao,
  quantidade, valor_unitario, valor_item, desconto_item, receita_liquida_item, custo_entrega,
  status_order, item_status, status_entrega,
  flag_atrasado, dias_atraso, qtd_ocorrencias, flag_devolucao, flag_cancel_request, order_source
from {{ ref('fato_pedidos') }}
join {{ ref('dim_data') }} using (sk_data)
join {{ ref('dim_cliente') }} as clientes using (sk_cliente)
join {{ ref('dim_produto') }} using (sk_produto)
join {{ ref('dim_canal') }} using (sk_canal)
join {{ ref('dim_regiao') }} using (sk_regiao)
join {{ ref('dim_vendedor') }} using (sk_vendedor)
where flag_cancelado = 0
