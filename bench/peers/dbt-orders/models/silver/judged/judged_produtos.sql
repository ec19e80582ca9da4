select
  *,
  case when product_id is null then 'has_id' end as broken_rule,
  {{ unusable('list_price tags', 'name category subcategory status currency family') }} as unusable,
  {{ fate('product_id', 'name, category, subcategory, status, list_price, currency, family, tags, updated_at',
    'updated_at') }} as fate
from {{ ref('produtos_recebidos') }}
