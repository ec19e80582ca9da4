select
  {{ code('customer_id') }} as customer_id,
  {{ label('nome_cliente') }} as nome_cliente,
  {{ label('segmento') }} as segmento,
  {{ spelled('porte', {'grande': 'Grande'}) }} as porte,
  {{ label('cidade') }} as cidade,
  {{ state('estado') }} as estado,
  {{ day_of('data_cadastro') }} as data_cadastro,
  lower(trim(email)) as email,
  {{ status('status_cliente', 'register') }} as status_cliente,
  {{ moment('updated_at') }} as updated_at,
  source_file, source_row,
  {{ was_read(day_of('raw.data_cadastro'), 'raw.data_cadastro') }} as _all_read,
  raw.email like '_%@_%._%' as _email_is_well_formed
from {{ numbered(ref('bronze_crm_clientes'), 2) }} as raw
