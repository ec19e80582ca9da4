/**
 * Column descriptions, written once for a domain. It returns a function that picks some for a config's `columns`,
 * by names separated by spaces or line breaks.
 * @param {Record<string, string>} descriptions
 * @returns {(names: string) => Record<string, string>}
 */
function glossary(descriptions) {
  /** @param {string} name */
  const entry = (name) => {
    if (descriptions[name]) return [name, descriptions[name]];
    throw new Error(`The glossary has no column ${name}. Add it there, or describe it in the model.`);
  };
  return (names) => Object.fromEntries(names.trim().split(/\s+/).map(entry));
}

module.exports = glossary;
