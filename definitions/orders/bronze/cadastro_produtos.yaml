description: The product catalogue, usually a JSON array of nested records.
pattern: "cadastro_produtos*"
dateOrder: day-first
columns:
  product.product_id: text
  product.name: text
  product.category: text
  product.subcategory: text
  product.status: text
  pricing.list_price: decimal
  pricing.currency: text
  attributes.family: text
  attributes.tags: json
  updated_at: timestamp
