{{ history(ref('judged_produtos'), 'product_id',
  'name, category, subcategory, status, list_price, currency, family, tags', product_columns()) }}
{{ unknown_product() }}, true as is_current
