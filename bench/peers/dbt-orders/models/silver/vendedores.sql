{{ kept(ref('judged_vendedores')) }}
