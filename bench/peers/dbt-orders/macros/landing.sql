{% macro files(name) %}'{{ env_var("BENCH_LANDING") }}/**/{{ name }}*', filename = 'source_file'{% endmacro %}

{% macro load_stamps() %}
current_date as dtload, current_date as ingestion_date, now() as processing_timestamp
{% endmacro %}

{# A bronze table's rowid numbers its rows. row_number() would hold the load to one core. #}
{% macro delimited(name, delimiter, columns) %}
select *, {{ load_stamps() }}
from read_csv({{ files(name) }}, auto_detect = false, header = true, delim = '{{ delimiter }}', quote = '"', escape = '"',
  columns = { {% for column in columns.split() %}{{ column }}: 'varchar'{{ ', ' if not loop.last }}{% endfor %} })
{% endmacro %}

{# A bronze table with source_row. `first` is 2 where the file has a header. #}
{% macro numbered(bronze, first) %}(select *, rowid + {{ first }} as source_row from {{ bronze }}){% endmacro %}
