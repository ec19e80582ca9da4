with dates as (
  select order_date as data from {{ ref('pedidos_cabecalho') }}
  union all select promised_date from {{ ref('pedidos_cabecalho') }}
  union all select shipped_at::date from {{ ref('entregas') }}
  union all select delivered_on from {{ ref('entregas') }}
)

select unnest(generate_series(min(data) - 30, max(data) + 30, interval 1 day))::date as missing_day from dates
except
select data from {{ ref('dim_data') }}
