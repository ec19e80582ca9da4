select
  * exclude (broken_rule, stated_year, stated_month),
  year(dtregister)::int as dsyear,
  month(dtregister)::int as dsmonth,
  quarter(dtregister)::int as dsquarter
from {{ ref('typed_sales') }}
anti join {{ ref('duplicates') }} using (source_file, source_row)
where broken_rule is null
