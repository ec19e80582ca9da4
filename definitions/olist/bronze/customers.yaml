description: Who placed each order. A person gets a new customer_id for every order.
pattern: "olist_customers_dataset*"
columns:
  customer_id: text
  customer_unique_id: text
  customer_zip_code_prefix: text
  customer_city: text
  customer_state: text
