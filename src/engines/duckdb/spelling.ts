import { tableName, tokenize, type Token } from "../../sql/tokens";

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(value: string): string {
  return `'${value.replaceAll("'", "''")}'`;
}

/** `schema.table` as DuckDB names it. */
export function qualified(table: string): string {
  return table.split(".").map(identifier).join(".");
}

/** A path for one of DuckDB's readers, which would take brackets, stars and question marks for a glob. */
export function pathLiteral(path: string): string {
  return literal(path.replace(/[[*?]/g, "[$&]"));
}

function respell(token: Token): string {
  // A NUL would end the statement.
  if (token.kind === "string" && token.value.includes("\0"))
    return `(${token.value.split("\0").map(literal).join(" || chr(0) || ")})`;
  if (token.kind === "string") return literal(token.value);
  if (token.kind !== "name") return token.source;
  const table = tableName(token);
  return table ? qualified(table) : identifier(token.value);
}

/** Rewrites backticks, and in Dataform's spelling backslash escapes, into what DuckDB reads. */
export function toDuckDb(sql: string, spelling: "dataform" | "standard" = "dataform"): string {
  return tokenize(sql, spelling).map(respell).join("");
}
