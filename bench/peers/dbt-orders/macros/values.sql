{% macro code(column) %}upper(trim({{ column }})){% endmacro %}

{% macro label(column) %}coalesce(trim({{ column }}), 'NAO_INFORMADO'){% endmacro %}

{% macro amount(column, scale=2) %}try_cast(replace({{ column }}, ',', '.') as decimal(18, {{ scale }})){% endmacro %}

{% macro day_of(column) %}
case when {{ column }} like '__/%' then try_strptime({{ column }}, '%d/%m/%Y')::date else try_cast({{ column }} as date) end
{% endmacro %}

{% macro moment(column) %}
case
  when {{ column }} like '__/%' then try_strptime({{ column }}, ['%d/%m/%Y %H:%M', '%d/%m/%Y'])
  else try_cast({{ column }} as timestamp)
end
{% endmacro %}

{# A placeholder such as 9999-12-31 would stretch dim_data over millennia. #}
{% macro plausible(column) %}
case when {{ column }} >= date '1980-01-01' and {{ column }} < date '2100-01-01' then {{ column }} end
{% endmacro %}

{% macro is_missing(text) %}({{ text }} is null or {{ text }} in ('N/A', 'unknown')){% endmacro %}

{% macro was_read(value, text) %}({{ value }} is not null or {{ is_missing(text) }}){% endmacro %}

{% macro fits(text, scale=2) %}
({{ text }} is null or replace({{ text }}, ',', '.') not like '%.{{ '_' * (scale + 1) }}%')
{% endmacro %}

{# A list lookup works out `text` once. A CASE would do so for each branch. #}
{% macro lookup(text, terms) %}
{{ terms.values() | list }}[list_position({{ terms.keys() | list }}, {{ text }})]
{% endmacro %}

{% macro spelled(column, terms) %}coalesce({{ lookup('lower(' ~ column ~ ')', terms) }}, {{ label(column) }}){% endmacro %}

{% macro status(column, kind) %}
case
  when {{ column }} is null then 'NAO_INFORMADO'
  else coalesce({{ lookup('lower(' ~ column ~ ')', statuses(kind)) }}, 'DESCONHECIDO')
end
{% endmacro %}

{% macro statuses(kind) %}
{{ return({
  'order': {'faturado': 'FATURADO', 'invoiced': 'FATURADO', 'em_separacao': 'EM_SEPARACAO',
    'em separacao': 'EM_SEPARACAO', 'entregue': 'ENTREGUE', 'cancelado': 'CANCELADO', 'cancelled': 'CANCELADO'},
  'item': {'ativo': 'ATIVO', 'cancelado': 'CANCELADO'},
  'delivery': {'delivered': 'ENTREGUE', 'entregue': 'ENTREGUE', 'in_transit': 'EM_TRANSITO', 'atrasado': 'ATRASADO',
    'cancelled': 'CANCELADO'},
  'ticket': {'open': 'ABERTO', 'closed': 'FECHADO'},
  'event': {'delay': 'ATRASO', 'refund': 'REEMBOLSO', 'troca': 'TROCA', 'complaint': 'RECLAMACAO',
    'cancel_request': 'PEDIDO_DE_CANCELAMENTO'},
  'register': {'ativo': 'ATIVO', 'inativo': 'INATIVO', 'descontinuado': 'DESCONTINUADO'}
}[kind]) }}
{% endmacro %}

{% macro level(column) %}{{ spelled(column, {'low': 'BAIXA', 'medium': 'MEDIA', 'high': 'ALTA'}) }}{% endmacro %}

{% macro flag(column) %}{{ lookup('lower(' ~ column ~ ')', {'1': 1, 'sim': 1, '0': 0, 'nao': 0}) }}{% endmacro %}

{% macro region(column) %}case {{ code(column) }} when 'SUL' then 'S' else {{ code(column) }} end{% endmacro %}

{% macro state(column) %}
case
  when upper({{ column }}) in {{ 'AC AL AM AP BA CE DF ES GO MA MG MS MT PA PB PE PI PR RJ RN RO RR RS SC SE SP TO'.split() }}
    then upper({{ column }})
  else {{ lookup('lower(strip_accents(' ~ column ~ '))', {
    'santa catarina': 'SC', 'sta catarina': 'SC', 's. catarina': 'SC', 'sao paulo': 'SP', 'rio de janeiro': 'RJ',
    'parana': 'PR', 'pernambuco': 'PE', 'goias': 'GO', 'para': 'PA', 'rio grande do sul': 'RS', 'r. g. do sul': 'RS',
    'mato grosso': 'MT', 'ceara': 'CE'}) }}
end
{% endmacro %}
