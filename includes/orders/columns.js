/** Descriptions of the columns that several orders tables share. */
const COLUMNS = {
  source_file: "The landing file that the row came from.",
  source_row: "Its line in that file, or its position in a JSON array.",
  updated_at: "The source's update stamp.",
  valid_from: "The update stamp that began this version. NULL if it had none.",
  valid_to: "The next version's valid_from, itself excluded. NULL for the current one.",
  is_current: "Whether this is the latest version.",

  sk_cliente: "The customer's key: SHA-256 of customer_id.",
  customer_id: "The customer's code in the CRM.",
  customer_code: "The customer's code, which the CRM may not know.",
  nome_cliente: "The customer's name.",
  segmento: "The customer's line of business.",
  porte: "The customer's size.",
  cidade: "The customer's city.",
  estado: "The state's two-letter code.",
  data_cadastro: "The day on which the customer was registered.",
  email: "The customer's address, in lower case, even if it is malformed.",
  status_cliente: "ATIVO, INATIVO or BLOQUEADO.",

  sk_produto: "The product's key: SHA-256 of product_id.",
  product_id: "The product's code in the catalogue.",
  product_code: "The product's code, which the catalogue may not know.",
  name: "The product's name.",
  nome_produto: "The product's name.",
  category: "The product's category.",
  categoria: "The product's category.",
  subcategory: "The product's subcategory.",
  subcategoria: "The product's subcategory.",
  status: "The status, in Portuguese.",
  status_produto: "ATIVO, INATIVO or DESCONTINUADO.",
  list_price: "The list price.",
  preco_lista: "The list price.",
  currency: "The list price's currency.",
  moeda: "The list price's currency.",
  family: "The product's family.",
  familia: "The product's family.",
  tags: "The product's tags, as a JSON array.",

  sk_vendedor: "The seller's key: SHA-256 of seller_id.",
  seller_id: "The seller's code.",
  nome_vendedor: "The seller's name.",
  sk_canal: "The key of the seller's channel: SHA-256 of id_canal.",
  id_canal: "The channel's code.",
  nome_canal: "The channel's name.",
  tipo_canal: "Direto, Indireto or Digital.",
  ativo: "1 if it is in use, 0 if not, NULL if the source does not say.",
  sk_regiao: "The key of the seller's region: SHA-256 of regional_code.",
  regional_code: "The region's code, such as S or NE.",
  nome_regiao: "The region's name.",

  sk_data: "The day's key: SHA-256 of its date, as in 2025-07-31.",
  ano_mes: "The month, as in 2025-07. DESCONHECIDO where there is no date.",

  order_id: "The order's code.",
  order_date: "The day of the order.",
  promised_date: "The day by which delivery was promised.",
  status_order: "The order's status. DESCONHECIDO if it is missing or not recognised.",
  order_source: "The system that took the order.",
  gross_amount: "The header's gross amount. Revenue comes from the items instead.",
  discount_amount: "The discount on the whole order.",
  item_seq: "The item's number within its order.",
  item_status: "The item's status.",
  quantidade: "The quantity, which may be zero or negative.",
  valor_unitario: "The price of one unit.",
  valor_item: "total_item, or quantity × unit price where that is missing or the two differ by over 0.01.",
  desconto_item: "The item's share of the order's discount.",
  receita_liquida_item: "valor_item less desconto_item.",
  custo_entrega: "The item's share of the delivery's cost. NULL if no cost is known.",
  delivery_id: "The code of the order's delivery, if it has one.",
  status_entrega: "The delivery's status. NAO_INFORMADO if it has none, or if there is no delivery.",
  flag_cancelado: "1 if the order or the item is cancelled.",
  flag_atrasado: "1 if dias_atraso is above 0, or the delivery's status is ATRASADO.",
  dias_atraso: "Days from the promised date to the delivery; 0 if on time, or if either date is missing.",
  qtd_ocorrencias: "The order's tickets. It repeats on each of the order's items.",
  flag_devolucao: "1 if a ticket of the order asks for a refund.",
  flag_cancel_request: "1 if a ticket of the order asks to cancel it.",

  total_pedidos: "Distinct orders.",
  receita_bruta: "The sum of valor_item.",
  total_descontos: "The sum of desconto_item.",
  receita_liquida: "Revenue after discounts.",
  ticket_medio: "Net revenue per order.",
  total_atrasos: "Distinct late orders.",
};

/**
 * For a config's `columns`.
 * @param {string} names Separated by spaces or line breaks.
 */
function describe(names) {
  const known = new Map(Object.entries(COLUMNS));
  const described = names.split(/\s+/).map((name) => {
    if (!known.has(name)) throw new Error(`includes/orders/columns.js does not describe ${name}.`);
    return [name, known.get(name)];
  });
  return Object.fromEntries(described);
}

module.exports = { describe };
