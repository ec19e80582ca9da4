// What two builds of the orders domain must agree on. `{silver}` and `{gold}` stand for a contender's schemas.

const whole = (table: string): string => `FROM {gold}.${table} ORDER BY ALL`;

/** A table's rows and sums. They are text, so that a decimal's width has no say. */
function totals(table: string, ...columns: string[]): string {
  const sums = columns.map((column) => `sum(${column})::VARCHAR AS ${column}`);
  return `SELECT ${["count(*) AS row_count", ...sums].join(", ")} FROM ${table}`;
}

export const ORDERS_ANSWERS: Record<string, string> = {
  metricas_por_periodo: whole("metricas_por_periodo"),
  metricas_por_regiao: whole("metricas_por_regiao"),
  metricas_por_canal: whole("metricas_por_canal"),
  metricas_por_categoria: whole("metricas_por_categoria"),
  metricas_operacionais: whole("metricas_operacionais"),

  canais: totals("{silver}.canais"),
  regioes: totals("{silver}.regioes"),
  vendedores: totals("{silver}.vendedores"),
  clientes: totals("{silver}.clientes"),
  produtos: totals("{silver}.produtos", "list_price"),
  pedidos_cabecalho: totals("{silver}.pedidos_cabecalho", "gross_amount", "discount_amount", "net_amount"),
  pedidos_itens: totals("{silver}.pedidos_itens", "quantity", "unit_price", "total_item", "valor_item"),
  entregas: totals("{silver}.entregas", "cost"),
  ocorrencias: totals("{silver}.ocorrencias", "sla_hours"),

  dim_data: totals("{gold}.dim_data", "flag_feriado"),
  dim_cliente_historico: totals("{gold}.dim_cliente_historico"),
  dim_produto_historico: totals("{gold}.dim_produto_historico", "preco_lista"),
  fato_pedidos: totals(
    "{gold}.fato_pedidos",
    "valor_item",
    "desconto_item",
    "receita_liquida_item",
    "custo_entrega",
    "flag_cancelado",
    "flag_atrasado",
    "dias_atraso",
    "qtd_ocorrencias",
    "flag_devolucao",
    "flag_cancel_request",
  ),
  vw_pedidos_analytics: totals("{gold}.vw_pedidos_analytics", "receita_liquida_item", "custo_entrega"),
};
