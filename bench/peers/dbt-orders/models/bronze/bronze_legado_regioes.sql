{{ delimited('legado_regioes', '|', 'regional_code regional_name state manager_name active_flag') }}
