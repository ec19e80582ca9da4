with fact as (
  select count(distinct order_id) as pedidos, [sum(valor_item), sum(desconto_item), sum(receita_liquida_item)] as money
  from {{ ref('fato_pedidos') }}
  where flag_cancelado = 0
),

metrics as (
  {% for by in ['periodo', 'regiao', 'canal', 'categoria'] %}
  select
    '{{ by }}' as metric,
    sum(total_pedidos) as pedidos,
    [sum(receita_bruta), sum(total_descontos), sum(receita_liquida)] as money
  from {{ ref('metricas_por_' ~ by) }}
  {{ 'union all' if not loop.last }}
  {% endfor %}
)

-- An order counts in each of its categories, so those counts have no total.
select metric
from metrics, fact
where metrics.money is distinct from fact.money or (metric <> 'categoria' and metrics.pedidos <> fact.pedidos)
union all
select 'operacionais'
from {{ ref('metricas_operacionais') }}
having coalesce(sum(total_pedidos), 0) <> (select count(*) from {{ ref('pedidos_cabecalho') }})
