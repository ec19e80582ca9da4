{{ kept(ref('judged_regioes')) }}
