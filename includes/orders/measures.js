const money = require("../money");

/** The SELECT list that the four revenue metrics share, over rows of fato_pedidos. */
const MEASURES = `COUNT(DISTINCT order_id) AS total_pedidos,
  CAST(SUM(valor_item) AS DECIMAL(28, 2)) AS receita_bruta,
  CAST(SUM(desconto_item) AS DECIMAL(28, 2)) AS total_descontos,
  CAST(SUM(receita_liquida_item) AS DECIMAL(28, 2)) AS receita_liquida,
  ${money.ratio("SUM(receita_liquida_item)", "COUNT(DISTINCT order_id)")} AS ticket_medio,
  COUNT(DISTINCT CASE WHEN flag_atrasado = 1 THEN order_id END) AS total_atrasos`;

/** Their names, for `describe`. */
const MEASURE_NAMES =
  "total_pedidos receita_bruta total_descontos receita_liquida ticket_medio total_atrasos";

module.exports = { MEASURES, MEASURE_NAMES };
