with days as (
  select unnest(generate_series(make_date(dsyear, 1, 1), make_date(dsyear, 12, 31), interval 1 day))::date as dtregister
  from (select distinct dsyear from {{ ref('silver_sales') }})
)

select
  dtregister,
  day(dtregister) as dsday,
  dayofweek(dtregister) + 1 as dsdayofweek,
  dayname(dtregister) as nmdayofweek,
  weekofyear(dtregister) as dsweekofyear,
  month(dtregister) as dsmonth,
  monthname(dtregister) as nmmonth,
  year(dtregister) as dsyear,
  quarter(dtregister) as dsquarter,
  (holiday_date is not null)::int as flholiday,
  holiday_name as dsholiday
from days
left join read_csv('{{ env_var("BENCH_HOLIDAYS") }}') on holiday_date = dtregister
