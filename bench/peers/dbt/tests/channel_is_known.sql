{{ config(severity='warn') }}

select source_file, source_row from {{ ref('sales') }} where tpgroup = 'UNKNOWN'
