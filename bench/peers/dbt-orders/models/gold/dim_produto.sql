select {{ product_columns() }} from {{ ref('produtos') }}
{{ unknown_product() }}
