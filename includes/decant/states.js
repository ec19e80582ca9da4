const text = require("./text");

/** Brazil's 26 states and its Federal District: the name, then abbreviations in common use. */
const STATES = {
  AC: ["Acre"],
  AL: ["Alagoas"],
  AP: ["Amapá"],
  AM: ["Amazonas"],
  BA: ["Bahia"],
  CE: ["Ceará"],
  DF: ["Distrito Federal", "D. Federal", "Dist. Federal", "Distr. Federal", "Distrito Fed.", "Brasília"],
  ES: ["Espírito Santo", "E. Santo", "Esp. Santo", "Espírito Sto.", "Esp. Sto."],
  GO: ["Goiás"],
  MA: ["Maranhão"],
  MT: ["Mato Grosso", "M. Grosso", "Mt. Grosso", "Mato G."],
  MS: ["Mato Grosso do Sul", "M. Grosso do Sul", "Mt. Grosso do Sul", "Mato G. do Sul", "M. G. do Sul"],
  MG: ["Minas Gerais", "M. Gerais", "Minas G.", "Minas"],
  PA: ["Pará"],
  PB: ["Paraíba"],
  PR: ["Paraná"],
  PE: ["Pernambuco"],
  PI: ["Piauí"],
  RJ: ["Rio de Janeiro", "R. de Janeiro", "Rio de Jan."],
  RN: ["Rio Grande do Norte", "R. Grande do Norte", "Rio G. do Norte", "Rio Gde. do Norte", "R. G. do Norte"],
  RS: ["Rio Grande do Sul", "R. Grande do Sul", "Rio G. do Sul", "Rio Gde. do Sul", "R. G. do Sul"],
  RO: ["Rondônia"],
  RR: ["Roraima"],
  SC: ["Santa Catarina", "S. Catarina", "Sta. Catarina"],
  SP: ["São Paulo", "S. Paulo"],
  SE: ["Sergipe"],
  TO: ["Tocantins"],
};

/** The 27 two-letter codes. */
const codes = Object.keys(STATES);

/**
 * The two-letter code of the state that the text names, in any case, with or without accents and points.
 * @param {string} expr
 * @param {string} [fallback] SQL for text that is missing or names no state. NULL by default.
 */
function code(expr, fallback) {
  // People who abbreviate also drop "do" and "de": R. G. Sul.
  const vocabulary = Object.entries(STATES).map(([state, names]) => [
    state,
    names.flatMap((name) => [name, name.replace(/ d[eo] /, " ")]),
  ]);
  return text.mapped(expr, Object.fromEntries(vocabulary), fallback);
}

module.exports = { code, codes };
