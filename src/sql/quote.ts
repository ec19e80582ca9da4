// Quoting as Dataform spells it. Each engine rewrites this spelling into its own, token by token.

/** A column or, as `schema.table`, a table. */
export function name(identifier: string): string {
  return `\`${identifier.replaceAll("`", "``")}\``;
}

export function names(identifiers: string[]): string {
  return identifiers.map(name).join(", ");
}

export function text(value: string): string {
  return `'${value.replace(/[\\']/g, "\\$&")}'`;
}
