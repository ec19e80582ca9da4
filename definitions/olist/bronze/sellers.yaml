description: The shops that sell through the marketplace.
pattern: "olist_sellers_dataset*"
columns:
  seller_id: text
  seller_zip_code_prefix: text
  seller_city: text
  seller_state: text
