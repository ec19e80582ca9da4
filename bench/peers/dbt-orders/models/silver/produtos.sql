{{ kept(ref('judged_produtos')) }}
