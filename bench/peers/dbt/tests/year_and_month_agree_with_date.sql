{{ config(severity='warn') }}

select source_file, source_row
from {{ ref('typed_sales') }}
where stated_year <> year(dtregister) or stated_month <> month(dtregister)
