name: orders
profile: orders
version: "1.0"
flags:
  send_anonymous_usage_stats: false
models:
  orders:
    +materialized: table
    silver:
      # The small sources. Typing one again costs less than dbt takes to build a model.
      judged:
        +materialized: ephemeral
