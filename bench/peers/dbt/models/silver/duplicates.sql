with repeated as (
  select hash({{ sale_key() }}) as key_hash from {{ ref('typed_sales') }} group by 1 having count(*) > 1
)

select
  source_file,
  source_row,
  case
    when row_number() over (
      partition by {{ sale_key() }}, cdbrand, dsgroup, dspack, dscatpack, qtvolume, dsperiod
      order by source_file desc, source_row) > 1 then 'duplicate'
    when source_file <> max(source_file) over (partition by {{ sale_key() }}) then 'superseded'
  end as outcome
from {{ ref('typed_sales') }}
semi join repeated on key_hash = hash({{ sale_key() }})
where broken_rule is null
qualify outcome is not null
