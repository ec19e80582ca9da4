select sha256(id_canal) as sk_canal, id_canal, nome_canal, tipo_canal, ativo from {{ ref('canais') }}
{{ unknown_member('sk_canal', 'id_canal nome_canal tipo_canal') }}
