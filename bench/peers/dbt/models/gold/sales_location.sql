select distinct dsregion from {{ ref('silver_sales') }}
