select
  {{ code('product_id') }} as product_id,
  {{ label('name') }} as name,
  {{ label('category') }} as category,
  {{ label('subcategory') }} as subcategory,
  {{ status('status', 'register') }} as status,
  {{ amount('list_price') }} as list_price,
  upper({{ label('currency') }}) as currency,
  {{ label('family') }} as family,
  tags,
  {{ moment('updated_at') }} as updated_at,
  source_file, source_row,
  {{ fits('raw.list_price') }} as _all_fit
from {{ numbered(ref('bronze_cadastro_produtos'), 1) }} as raw
