select
  ticket_id, order_id, event_type, created_at, severity, status, metadata.*, customer_code, source_file,
  {{ load_stamps() }}
from read_json({{ files('atendimento_ocorrencias') }}, format = 'newline_delimited', columns = {
  ticket_id: 'varchar', order_id: 'varchar', event_type: 'varchar', created_at: 'varchar', severity: 'varchar',
  status: 'varchar', metadata: 'struct(channel varchar, sla_hours varchar)', customer_code: 'varchar'})
