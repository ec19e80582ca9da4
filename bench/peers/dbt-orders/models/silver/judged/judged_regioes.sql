with typed as (
  select
    {{ region('regional_code') }} as regional_code,
    {{ label('regional_name') }} as regional_name,
    {{ state('state') }} as state,
    {{ label('manager_name') }} as manager_name,
    {{ flag('active_flag') }} as active_flag,
    source_file, source_row,
    {{ was_read(flag('raw.active_flag'), 'raw.active_flag') }} as _all_read
  from {{ numbered(ref('bronze_legado_regioes'), 2) }} as raw
)

select
  *,
  case
    when regional_code is null then 'has_code'
    when regional_code = 'XX' then 'is_region'
    when regional_code not in ('N', 'NE', 'CO', 'SE', 'S') and regional_name = 'NAO_INFORMADO' then 'is_region'
  end as broken_rule,
  {{ unusable('state active_flag', 'regional_name manager_name') }} as unusable,
  {{ fate('regional_code', 'regional_name, state, manager_name, active_flag') }} as fate
from typed
