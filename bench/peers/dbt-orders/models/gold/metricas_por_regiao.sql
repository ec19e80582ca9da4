{{ revenue_by('nome_regiao', ref('dim_regiao'), 'sk_regiao') }}
