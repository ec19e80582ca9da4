{% macro tidy(column) %}nullif(upper(trim({{ column }})), ''){% endmacro %}

{% macro channel(column) %}
regexp_replace(regexp_replace(regexp_replace({{ tidy(column) }}, ' +', ' ', 'g'), '^\d+ ?[-._] ?', ''), ' ?([/+-]) ?', '\1', 'g')
{% endmacro %}

{% macro sale_key() %}dtregister, dsbrand, dsregion, dschannel, dsnmpack{% endmacro %}

{% macro load_stamps() %}
current_date as dtload, current_date as ingestion_date, now() as processing_timestamp
{% endmacro %}
