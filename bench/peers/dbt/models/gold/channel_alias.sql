select distinct unnest(string_split(tpchannel, '/')) as dsalias, tpchannel from {{ ref('silver_channels') }}
