-- An order with no items keeps its discount and its delivery's cost out of the fact.
with parts as (
  select count(*) as items, sum(valor_item) as value, sum(desconto_item) as discount, sum(custo_entrega) as cost
  from {{ ref('fato_pedidos') }}
  union all select 0, 0, sum(desconto_pedido), sum(custo_entrega_pedido) from {{ ref('resumo_pedidos') }} where qtd_itens = 0
  union all select -count(*), -sum(valor_item), 0, 0 from {{ ref('pedidos_itens') }}
  union all select 0, 0, -sum(discount_amount), 0 from {{ ref('pedidos_cabecalho') }}
  union all select 0, 0, 0, -sum(cost) from {{ ref('entregas') }}
)

select *
from (select sum(columns(*)) from parts)
where items <> 0 or value <> 0 or discount <> 0 or cost <> 0
