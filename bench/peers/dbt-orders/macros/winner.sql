{# How many of a row's values are of no use. `checks` are columns that are true for a usable value. #}
{% macro unusable(values='', labels='', checks='') %}
0
{%- for column in values.split() %} + ({{ column }} is null)::int{% endfor %}
{%- for column in labels.split() %} + ({{ column }} in ('NAO_INFORMADO', 'DESCONHECIDO'))::int{% endfor %}
{%- for column in checks.split() %} + ({{ column }} is not true)::int{% endfor %}
{% endmacro %}

{% macro best_first(stamp=none) %}
order by {% if stamp %}{{ stamp }} desc nulls last, {% endif %}source_file desc, unusable, source_row
{% endmacro %}

{# NULL for each key's winner. A row that breaks a rule displaces no other. #}
{% macro fate(key, content, stamp=none) %}
{% set rivals %}over (partition by {{ key }}, broken_rule is null {{ best_first(stamp) }}){% endset %}
case
  when broken_rule is not null then 'quarantined'
  when row_number() {{ rivals }} = 1 then null
  when first(hash({{ content }})) {{ rivals }} = hash({{ content }}) then 'duplicate'
  else 'superseded'
end
{% endmacro %}

{# Few keys repeat, so a large source types and sorts only the rows that may be set aside. #}
{% macro repeats(key) %}hash({{ key }}) in (select hash({{ key }}) from keys group by 1 having count(*) > 1){% endmacro %}

{% macro is_orphan(column) %}
({{ column }} in (select order_id from {{ ref('pedidos_cabecalho') }})) is not true
{% endmacro %}

{% macro kept(judged) %}select * exclude (broken_rule, unusable, fate) from {{ judged }} where fate is null{% endmacro %}

{# Each silver table, its bronze table, its first row's number, and the model that gives its rows' fates. #}
{% macro ledgers() %}
{{ return([
  ('canais', 'bronze_comercial_canais', 2, 'judged_canais'),
  ('regioes', 'bronze_legado_regioes', 2, 'judged_regioes'),
  ('vendedores', 'bronze_vendedores', 2, 'judged_vendedores'),
  ('clientes', 'bronze_crm_clientes', 2, 'judged_clientes'),
  ('produtos', 'bronze_cadastro_produtos', 1, 'judged_produtos'),
  ('pedidos_cabecalho', 'bronze_erp_pedidos_cabecalho', 2, 'set_aside_cabecalho'),
  ('pedidos_itens', 'bronze_erp_pedidos_itens', 2, 'set_aside_itens'),
  ('entregas', 'bronze_logistica_entregas', 1, 'set_aside_entregas'),
  ('ocorrencias', 'bronze_atendimento_ocorrencias', 1, 'set_aside_ocorrencias')
]) }}
{% endmacro %}
