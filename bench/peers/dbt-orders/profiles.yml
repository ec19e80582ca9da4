orders:
  target: bench
  outputs:
    bench:
      type: duckdb
      path: "{{ env_var('BENCH_OUT') }}/warehouse.duckdb"
      threads: 4
      module_paths: [lib]
