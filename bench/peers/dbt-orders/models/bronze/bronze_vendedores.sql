{{ delimited('vendedores', ';', 'seller_id seller_name canal_id regional_code hire_date status') }}
