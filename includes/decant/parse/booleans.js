const dialect = require("../dialect");
const { SPACES, bronzeColumn } = require("./column");

/** Access and Visual Basic write true as -1, and pandas a column with gaps as 1.0 and 0.0. */
const TRUE = `true t yes y on 1 1.0 -1 sim s verdadeiro sí si sì verdadero vero oui vrai ja j wahr waar sant tak prawda
  да истина はい 是`;
const FALSE = `false f no n off 0 0.0 não nao falso non faux nein falsch nee onwaar nej nei falskt nie fałsz
  нет ложь いいえ 否`;

/**
 * A BOOLEAN, from true, yes, 1 and their like, in any letter case.
 * @param {string} name
 */
function boolean(name) {
  const { value } = bronzeColumn(name);
  /** @type {(words: string, meaning: boolean) => [string, boolean][]} */
  const entries = (words, meaning) => words.split(/\s+/).map((word) => [word, meaning]);
  const key = `lower(${dialect.trim(value, SPACES)})`;
  return dialect.lookup(key, [...entries(TRUE, true), ...entries(FALSE, false)]);
}

module.exports = { boolean };
