select
  *,
  case when customer_id is null then 'has_id' end as broken_rule,
  {{ unusable('estado data_cadastro', 'nome_cliente segmento porte cidade status_cliente', '_email_is_well_formed') }}
    as unusable,
  {{ fate('customer_id', 'nome_cliente, segmento, porte, cidade, estado, data_cadastro, email, status_cliente,
    updated_at', 'updated_at') }} as fate
from {{ ref('clientes_recebidos') }}
