with typed as (
  select
    {{ code('seller_id') }} as seller_id,
    {{ label('seller_name') }} as seller_name,
    {{ code('canal_id') }} as canal_id,
    {{ region('regional_code') }} as regional_code,
    {{ day_of('hire_date') }} as hire_date,
    {{ status('status', 'register') }} as status,
    source_file, source_row,
    {{ was_read(day_of('raw.hire_date'), 'raw.hire_date') }} as _all_read
  from {{ numbered(ref('bronze_vendedores'), 2) }} as raw
),

checked as (
  select
    *,
    canal_id in (select id_canal from {{ ref('canais') }}) as _channel_exists,
    regional_code in (select regional_code from {{ ref('regioes') }}) as _region_exists
  from typed
)

select
  *,
  case when seller_id is null then 'has_id' end as broken_rule,
  {{ unusable('hire_date', 'seller_name status', '_channel_exists _region_exists') }} as unusable,
  {{ fate('seller_id', 'seller_name, canal_id, regional_code, hire_date, status') }} as fate
from checked
