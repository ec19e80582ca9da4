with bounds as (
  select unnest([min(order_date), max(order_date), min(promised_date), max(promised_date)]) as bound
  from {{ ref('pedidos_cabecalho') }}
  union all
  select unnest([min(shipped_at)::date, max(shipped_at)::date, min(delivered_on), max(delivered_on)])
  from {{ ref('entregas') }}
),

days as (select unnest(generate_series(min(bound) - 30, max(bound) + 30, interval 1 day))::date as data from bounds),

-- Ready made, for the years that the generator's dates fall in.
holidays as (
  select make_date(year, month, day) as data, nome_feriado
  from generate_series(2024, 2026) as years(year), (values
    (1, 1, 'Ano Novo'), (4, 21, 'Dia de Tiradentes'), (5, 1, 'Dia do trabalhador'), (9, 7, 'Dia da Independência'),
    (10, 12, 'Nossa Senhora Aparecida'), (11, 2, 'Dia de Finados'), (11, 15, 'Proclamação da República'),
    (11, 20, 'Dia da Consciência Negra'), (12, 25, 'Natal')) as fixed(month, day, nome_feriado)
  union all
  select unnest(['2024-03-29', '2025-04-18', '2026-04-03']::date[]), 'Sexta-Feira Santa'
)

select
  sha256(data::varchar) as sk_data,
  data,
  strftime(data, '%Y-%m') as ano_mes,
  ['Janeiro', 'Fevereiro', 'Março', 'Abril', 'Maio', 'Junho', 'Julho', 'Agosto', 'Setembro', 'Outubro', 'Novembro',
    'Dezembro'][month(data)] as nome_mes,
  ['Domingo', 'Segunda-feira', 'Terça-feira', 'Quarta-feira', 'Quinta-feira', 'Sexta-feira',
    'Sábado'][dayofweek(data) + 1] as nome_dia_semana,
  year(data)::int as ano,
  quarter(data)::int as trimestre,
  month(data)::int as mes,
  day(data)::int as dia,
  dayofweek(data)::int + 1 as dia_semana,
  case when year(data) between 2024 and 2026 then (nome_feriado is not null)::int end as flag_feriado,
  nome_feriado
from days
left join holidays using (data)
{{ unknown_member('sk_data', 'ano_mes nome_mes nome_dia_semana') }}
