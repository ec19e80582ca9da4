{{ config(materialized='view') }}

select dsbrand, dsyear, dsmonth, sum(qtvolume) as ttlvolume from {{ ref('sales') }} group by all
