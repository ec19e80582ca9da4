const dialect = require("./dialect");
const glossary = require("./glossary");
const keys = require("./keys");
const text = require("./text");

/** Descriptions of the columns that several retail tables share. */
const COLUMNS = {
  id_cliente: "The customer's id, which no later load changes.",
  id_produto: "The product's id, which no later load changes.",
  id_data: "The date's id, which no later load changes. Sort by the date, not by this.",
  id_fato: "SHA-256 of the sale's file and line.",
  chave_cliente: "SHA-256 of the customer's name, city and state, whatever their case and spacing.",
  chave_produto: "SHA-256 of the product's name, category and maker, whatever their case and spacing.",
  nome_cliente: "The customer's name, or DESCONHECIDO.",
  cidade: "The customer's city.",
  estado: "The customer's state.",
  nome_produto: "The product's name, or DESCONHECIDO.",
  categoria: "The product's category.",
  fabricante: "The product's maker.",
  data: "The day of the sale.",
  ano: "The year.",
  mes: "The month, 1 to 12.",
  dia: "The day of the month.",
  dia_semana: "Segunda-feira to Domingo.",
  qtd_vendida: "The units sold.",
  valor_total: "What the sale came to, for all its units.",
  dimensao: "cliente, produto or data.",
  chave: "The member's chave_cliente or chave_produto, or its date as text.",
  id: "From 1 within the dimension. It is never given to another member.",
  source_file: "The landing file that the row came from.",
  source_row: "Its line in that file.",
};

const describe = glossary(COLUMNS);

/**
 * What makes a customer or a product one and the same: all its attributes, less case and spacing.
 * Ids hang on this key, so a change to it gives every member a new id.
 * @param {...string} attributes
 */
function memberKey(...attributes) {
  return keys.surrogate(...attributes.map((attribute) => dialect.upper(text.squeeze(attribute))));
}

/**
 * A member's most frequent spelling of an attribute. A tie goes to mixed case, then to fewer spaces, then to the
 * first in code-point order, so that the order of the rows plays no part.
 * @param {string} attribute
 * @param {string} uses How many of the member's sales spell it this way.
 * @param {string} key
 */
function commonest(attribute, uses, key) {
  const inOneCase = `${attribute} IN (upper(${attribute}), lower(${attribute}))`;
  const order = `${uses} DESC, ${inOneCase}, length(${attribute}), ${attribute}`;
  return `FIRST_VALUE(${attribute}) OVER (PARTITION BY ${key} ORDER BY ${order})`;
}

module.exports = { commonest, describe, memberKey };
