version: 2

models:
  - name: silver_channels
    columns:
      - { name: tpchannel, data_tests: [unique, not_null] }
      - { name: tpgroup, data_tests: [not_null] }
  - name: channel_group
    columns:
      - { name: tpchannel, data_tests: [unique] }
  - name: sales_product
    columns:
      - { name: cdproduct, data_tests: [unique] }
  - name: sales_time
    columns:
      - { name: dtregister, data_tests: [unique] }
  - name: sales
    columns:
      - { name: tpgroup, data_tests: [not_null] }
  - name: sales_fact
    columns:
      - name: dtregister
        data_tests: [relationships: { arguments: { to: "ref('sales_time')", field: dtregister } }]
      - name: cdproduct
        data_tests: [relationships: { arguments: { to: "ref('sales_product')", field: cdproduct } }]
      - name: dschannel
        data_tests: [relationships: { arguments: { to: "ref('channel_group')", field: tpchannel } }]
      - name: dsregion
        data_tests: [relationships: { arguments: { to: "ref('sales_location')", field: dsregion } }]
