{{ revenue_by('ano_mes', ref('dim_data'), 'sk_data') }}
