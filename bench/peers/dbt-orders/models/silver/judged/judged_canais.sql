with typed as (
  select
    {{ code('id_canal') }} as id_canal,
    {{ label('nome_canal') }} as nome_canal,
    {{ spelled('tipo_canal', {'direto': 'Direto', 'indireto': 'Indireto', 'digital': 'Digital'}) }} as tipo_canal,
    {{ flag('ativo') }} as ativo,
    trim(observacao) as observacao,
    source_file, source_row,
    {{ was_read(flag('raw.ativo'), 'raw.ativo') }} as _all_read
  from {{ numbered(ref('bronze_comercial_canais'), 2) }} as raw
)

select
  *,
  case when id_canal is null then 'has_id' end as broken_rule,
  {{ unusable('ativo', 'nome_canal tipo_canal') }} as unusable,
  {{ fate('id_canal', 'nome_canal, tipo_canal, ativo') }} as fate
from typed
