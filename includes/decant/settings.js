/**
 * A var that holds a number. Only digits reach the SQL, whatever was typed after --vars.
 * @param {string} name
 * @param {number} [usual] For a project that does not have the var.
 */
function number(name, usual) {
  const value = dataform.projectConfig.vars?.[name] ?? String(usual ?? "");
  if (!/^\d+(\.\d+)?$/.test(value))
    throw new Error(`The var ${name} must be a number such as 5 or 2.5, not "${value}".`);
  return value;
}

/**
 * A var that holds a day, as a DATE. It is NULL when the var is empty.
 * @param {string} name
 */
function date(name) {
  const value = dataform.projectConfig.vars[name] ?? "";
  if (value === "") return "CAST(NULL AS DATE)";
  if (!/^\d{4}-\d\d-\d\d$/.test(value) || !new Date(value).toJSON()?.startsWith(value))
    throw new Error(`The var ${name} must be a day such as 2018-10-17, not "${value}".`);
  return `DATE '${value}'`;
}

/**
 * A var that is `true` or `false`, for JavaScript. It is false when the var is empty.
 * @param {string} name
 */
function flag(name) {
  const value = dataform.projectConfig.vars[name] ?? "";
  if (!/^(true|false|)$/i.test(value))
    throw new Error(`The var ${name} must be true or false, not "${value}".`);
  return value.toLowerCase() === "true";
}

module.exports = { date, flag, number };
