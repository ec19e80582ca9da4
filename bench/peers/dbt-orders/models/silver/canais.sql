{{ kept(ref('judged_canais')) }}
