select
  delivery_id, order_ref, carrier.name as carrier_name, carrier.mode as carrier_mode, delivery_status, timestamps.*,
  destination.state as destination_state, destination.city as destination_city, cost, source_file, {{ load_stamps() }}
from read_json({{ files('logistica_entregas') }}, format = 'array', columns = {
  delivery_id: 'varchar', order_ref: 'varchar', carrier: 'struct(name varchar, mode varchar)',
  delivery_status: 'varchar', timestamps: 'struct(shipped_at varchar, delivered_at varchar)',
  destination: 'struct(state varchar, city varchar)', cost: 'varchar'})
