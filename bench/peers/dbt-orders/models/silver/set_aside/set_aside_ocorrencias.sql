{% set bronze = numbered(ref('bronze_atendimento_ocorrencias'), 1) %}

with keys as (
  select source_row, {{ code('ticket_id') }} as ticket_id, {{ code('order_id') }} as order_id from {{ bronze }}
),

flagged as (
  select
    source_row,
    case when ticket_id is null then 'has_id' when {{ is_orphan('order_id') }} then 'orphan' end as broken_rule
  from keys
  where broken_rule is not null or {{ repeats('ticket_id') }}
),

suspects as (from {{ bronze }} semi join flagged using (source_row)),

judged as (
  select
    *,
    {{ unusable('order_id created_at sla_hours', 'event_type severity status channel', 'customer_exists') }} as unusable
  from (
    select *, customer_code in (select customer_id from {{ ref('clientes') }}) as customer_exists
    from ({{ typed_ocorrencias('suspects') }})
  )
  join flagged using (source_row)
)

select
  source_file, source_row, broken_rule,
  {{ fate('ticket_id', 'order_id, event_type, created_at, severity, status, channel, sla_hours, customer_code') }} as fate
from judged
qualify fate is not null
