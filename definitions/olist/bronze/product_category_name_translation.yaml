description: The English name of each product category.
pattern: "product_category_name_translation*"
columns:
  product_category_name: text
  product_category_name_english: text
