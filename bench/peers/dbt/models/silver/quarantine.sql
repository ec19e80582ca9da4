select broken_rule, bronze.source_file, source_row, to_json(bronze) as record
from {{ ref('typed_sales') }}
join {{ ref('bronze_sales') }} as bronze on bronze.rowid + 2 = source_row
where broken_rule is not null
