{{ revenue_by('categoria, subcategoria', ref('dim_produto'), 'sk_produto') }}
