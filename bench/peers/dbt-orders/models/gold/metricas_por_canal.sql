{{ revenue_by('nome_canal', ref('dim_canal'), 'sk_canal') }}
