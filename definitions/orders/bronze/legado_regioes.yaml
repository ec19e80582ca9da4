description: The legacy system's regions, usually text with pipes.
pattern: "legado_regioes*"
columns:
  regional_code: text
  regional_name: text
  state: text
  manager_name: text
  active_flag: text
