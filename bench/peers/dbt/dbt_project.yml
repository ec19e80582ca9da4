name: beverage
profile: beverage
version: "1.0"
flags:
  send_anonymous_usage_stats: false
models:
  beverage:
    +materialized: table
