select product.*, pricing.*, attributes.*, updated_at, source_file, {{ load_stamps() }}
from read_json({{ files('cadastro_produtos') }}, format = 'array', columns = {
  product: 'struct(product_id varchar, name varchar, category varchar, subcategory varchar, status varchar)',
  pricing: 'struct(list_price varchar, currency varchar)',
  attributes: 'struct(family varchar, tags varchar)',
  updated_at: 'varchar'})
