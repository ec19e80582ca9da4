-- The items are sorted before any join widens them, and once for both shares.
with items as (
  select
    order_id, item_seq, product_code, quantity, unit_price, valor_item, item_status,
    (greatest(valor_item, 0) * 100)::bigint as weight,
    (sum(weight) over (in_order rows unbounded preceding))::bigint as running,
    (sum(weight) over (in_order rows between unbounded preceding and unbounded following))::bigint as total,
    row_number() over in_order = 1 as is_first
  from {{ ref('pedidos_itens') }}
  window in_order as (partition by order_id order by item_seq)
),

lines as (
  select *, {{ share('desconto_pedido') }} as desconto_item, {{ share('custo_entrega_pedido') }} as custo_entrega
  from items
  join {{ ref('resumo_pedidos') }} using (order_id)
)

select
  order_id, item_seq,
  {% for key in ['sk_data', 'sk_cliente', 'sk_produto', 'sk_vendedor', 'sk_canal', 'sk_regiao'] %}
  coalesce({{ key }}, {{ unknown_key() }}) as {{ key }},
  {% endfor %}
  quantity as quantidade, unit_price as valor_unitario, valor_item, desconto_item,
  valor_item - desconto_item as receita_liquida_item,
  status_order, item_status, status_entrega,
  (status_order = 'CANCELADO' or item_status = 'CANCELADO')::int as flag_cancelado,
  flag_atrasado, dias_atraso, qtd_ocorrencias, flag_devolucao, flag_cancel_request, custo_entrega, order_source
from lines
left join {{ ref('dim_data') }} on data = order_date
left join {{ ref('dim_cliente') }} on customer_id = customer_code
left join {{ ref('dim_produto') }} on product_id = product_code
left join {{ ref('dim_vendedor') }} using (seller_id)
