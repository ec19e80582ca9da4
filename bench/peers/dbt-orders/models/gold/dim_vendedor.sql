select
  sha256(seller_id) as sk_vendedor,
  if(_channel_exists, sha256(canal_id), {{ unknown_key() }}) as sk_canal,
  if(_region_exists, sha256(regional_code), {{ unknown_key() }}) as sk_regiao,
  seller_id, seller_name as nome_vendedor, status as status_vendedor, hire_date as data_contratacao
from {{ ref('vendedores') }}
{{ unknown_member('sk_vendedor sk_canal sk_regiao', 'seller_id nome_vendedor status_vendedor') }}
