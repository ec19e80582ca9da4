select *, {{ load_stamps() }}
from read_csv('{{ env_var("BENCH_LANDING") }}/*channel_group*', all_varchar = true, header = true, filename = 'source_file')
