/**
 * A var that holds a number. Only digits reach the SQL, whatever was typed after --vars.
 * @param {string} name
 */
function number(name) {
  const value = dataform.projectConfig.vars[name] ?? "";
  if (!/^\d+(\.\d+)?$/.test(value))
    throw new Error(`The var ${name} must be a number such as 5 or 2.5, not "${value}".`);
  return value;
}

module.exports = { number };
