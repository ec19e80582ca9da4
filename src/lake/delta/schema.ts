import type { Column, DeltaType } from "../../engines/engine";
import { DecantError } from "../../errors";

/** Without column mapping, which would shut out older readers, Delta forbids these in a name. */
const FORBIDDEN = /[ ,;{}()=\n\t]/;

function fieldsWithin(type: DeltaType): Column[][] {
  if (typeof type === "string") return [];
  if (type.type === "struct") return [type.fields];
  return (type.type === "array" ? [type.elementType] : [type.keyType, type.valueType]).flatMap(fieldsWithin);
}

/** Refuses names that Delta readers would, in the columns and in any struct within them. */
export function checkColumns(table: string, columns: Column[]): void {
  const seen = new Set<string>();
  for (const { name, type } of columns) {
    const forbidden = FORBIDDEN.exec(name)?.[0];
    if (forbidden) {
      throw new DecantError(
        `${table} has a column named ${JSON.stringify(name)}, and Delta forbids ${JSON.stringify(forbidden)} in a name.`,
        "Name the column with AS, using no space and none of ,;{}()=",
      );
    }
    if (seen.has(name.toLowerCase())) {
      throw new DecantError(
        `${table} has two columns named ${JSON.stringify(name)}; Delta ignores letter case.`,
        "Rename one of them with AS.",
      );
    }
    seen.add(name.toLowerCase());
    for (const fields of fieldsWithin(type)) checkColumns(table, fields);
  }
}

/** The key, in a field's metadata, of the column's native type. Other readers pass over it. */
const NATIVE = "decant.type";

export function formatSchema(columns: Column[]): string {
  const fields = columns.map(({ name, type, native }) => ({
    name,
    type,
    nullable: true,
    metadata: { [NATIVE]: native },
  }));
  return JSON.stringify({ type: "struct", fields });
}

export function parseSchema(schemaString: string): Column[] {
  const fields: (Column & { metadata?: Record<string, string> })[] = JSON.parse(schemaString).fields;
  return fields.map(({ name, type, metadata }) => {
    const native = metadata?.[NATIVE];
    return { name, type, ...(native && { native }) };
  });
}
