select {{ customer_columns() }} from {{ ref('clientes') }}
{{ unknown_customer() }}
