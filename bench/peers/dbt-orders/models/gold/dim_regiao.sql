select
  sha256(regional_code) as sk_regiao, regional_code, regional_name as nome_regiao,
  coalesce(state, 'NAO_INFORMADO') as estado, manager_name as nome_gestor, active_flag as ativo
from {{ ref('regioes') }}
{{ unknown_member('sk_regiao', 'regional_code nome_regiao estado nome_gestor') }}
