{{ kept(ref('judged_clientes')) }}
