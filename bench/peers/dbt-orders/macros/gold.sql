{% macro unknown_key() %}sha256('DESCONHECIDO'){% endmacro %}

{# A dimension's unknown member. The columns that it does not name are NULL. #}
{% macro unknown_member(keys, labels) %}
union all by name
select
  {% for column in keys.split() %}{{ unknown_key() }} as {{ column }}, {% endfor %}
  {% for column in labels.split() %}'DESCONHECIDO' as {{ column }}{{ ', ' if not loop.last }}{% endfor %}
{% endmacro %}

{% macro customer_columns() %}
sha256(customer_id) as sk_cliente, customer_id, nome_cliente, segmento, porte, cidade,
coalesce(estado, 'NAO_INFORMADO') as estado, data_cadastro, email, status_cliente
{% endmacro %}

{% macro unknown_customer() %}
{{ unknown_member('sk_cliente', 'customer_id nome_cliente segmento porte cidade estado status_cliente') }}
{% endmacro %}

{% macro product_columns() %}
sha256(product_id) as sk_produto, product_id, name as nome_produto, category as categoria, subcategory as subcategoria,
family as familia, status as status_produto, currency as moeda, list_price as preco_lista, tags
{% endmacro %}

{% macro unknown_product() %}
{{ unknown_member('sk_produto', 'product_id nome_produto categoria subcategoria familia status_produto moeda') }}
{% endmacro %}

{# Type 2 history: the best row of each stamp, where it differs from the one before. #}
{% macro history(judged, key, content, columns) %}
{% set timeline %}over (partition by {{ key }} order by updated_at nulls first){% endset %}
with stamped as (
  from {{ judged }}
  where broken_rule is null
  qualify row_number() over (partition by {{ key }}, updated_at {{ best_first() }}) = 1
),

versions as (from stamped qualify lag(row({{ content }})) {{ timeline }} is distinct from row({{ content }}))

select {{ columns }}, updated_at as valid_from, lead(updated_at) {{ timeline }} as valid_to, valid_to is null as is_current
from versions
{% endmacro %}

{# Two places, halves away from zero. DuckDB divides decimals as floating point, so this divides whole numbers. #}
{% macro ratio(numerator, denominator) %}
round((({{ numerator }} * 1000)::hugeint // nullif({{ denominator }}, 0))::decimal(30, 0) * 0.001, 2)::decimal(18, 2)
{% endmacro %}

{% macro revenue_by(columns, dimension, key) %}
select
  {{ columns }},
  count(distinct order_id) as total_pedidos,
  sum(valor_item) as receita_bruta,
  sum(desconto_item) as total_descontos,
  sum(receita_liquida_item) as receita_liquida,
  {{ ratio('receita_liquida', 'total_pedidos') }} as ticket_medio,
  count(distinct order_id) filter (flag_atrasado = 1) as total_atrasos
from {{ ref('fato_pedidos') }}
join {{ dimension }} using ({{ key }})
where flag_cancelado = 0
group by {{ columns }}
{% endmacro %}

{# An item's part of its order's amount, which is never negative. With no positive item, the first gets all. #}
{% macro share(amount) %}
{% set cents %}({{ amount }} * 100)::bigint{% endset %}
case
  when total > 0 then ({{ cents }} * running // total - {{ cents }} * (running - weight) // total)::decimal(16, 0) * 0.01
  else {{ amount }} * is_first::int
end::decimal(18, 2)
{% endmacro %}
