description: The catalogue. Olist's own header misspells "length" twice.
pattern: "olist_products_dataset*"
decimal: point
columns:
  product_id: text
  product_category_name: text
  product_name_lenght: { type: integer, aliases: [product_name_length] }
  product_description_lenght: { type: integer, aliases: [product_description_length] }
  product_photos_qty: integer
  product_weight_g: decimal
  product_length_cm: decimal
  product_height_cm: decimal
  product_width_cm: decimal
