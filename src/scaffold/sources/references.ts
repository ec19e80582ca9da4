// Foreign keys: columns that are named for another table's key, and whose every value is in it.
import type { Engine } from "../../engines/engine";
import { quoted } from "../../intake/headers";
import type { InferredColumn } from "../../intake/infer/column";
import { entityOf, isIdentifier, isNamedFor } from "../../intake/infer/hints";
import { figure } from "../../intake/limits";
import { name } from "../../sql/quote";
import { isOwnId } from "./keys";
import type { Source } from "./source";

/** A table with a key of one column. */
export interface Parent {
  name: string;
  key: Pick<InferredColumn, "name" | "type">;
  /** Its rows' bound name. */
  view: string;
}

export function asParent({ name, key, contract, view }: Source): Parent[] {
  const column = contract.columns.find((each) => key.length === 1 && each.name === key[0]);
  return column ? [{ name, key: column, view }] : [];
}

/** Sets `references`, and notes those that the names suggest and the rows deny. */
export async function findReferences(engine: Engine, source: Source, parents: Parent[]): Promise<void> {
  const tables = parents.map((parent) => parent.name);
  for (const column of source.contract.columns) {
    if (isOwnId(source.name, column.name, tables) && String(source.key) === column.name) continue;
    let miss: string | undefined;
    for (const { parent, isNamed } of suitors(source, column, parents)) {
      const { values, strangers, example, blank } = await compare(engine, source, column.name, parent);
      if (values > 0 && strangers === 0) {
        source.references.push({
          column: column.name,
          table: parent.name,
          key: parent.key.name,
          nullable: blank,
        });
        miss = undefined;
        break;
      }
      if (isNamed && strangers < values)
        miss ??= `${column.name} is not checked against ${parent.name}, which lacks ${figure(strangers)} of its ${figure(values)} values, such as ${quoted(example)}.`;
    }
    if (miss) source.notes.push(miss);
  }
}

/** Any two columns of small numbers overlap, so those need a name in common. Codes such as C0042 speak for themselves. */
function suitors(
  source: Source,
  column: InferredColumn,
  parents: Parent[],
): { parent: Parent; isNamed: boolean }[] {
  const entity = isIdentifier(column.name) ? entityOf(column.name) : undefined;
  const scored = parents.flatMap((parent) => {
    if (parent.key.type !== column.type || (parent.name === source.name && parent.key.name === column.name))
      return [];
    const isSameName = parent.key.name === column.name && entity !== "";
    const isForTable = entity
      ? isNamedFor(parent.name, entity) || entity === entityOf(parent.key.name)
      : false;
    const isCoded = column.type === "text" && Boolean(entity) && isOwnId(parent.name, parent.key.name);
    const score = 2 * Number(isForTable) + 2 * Number(isSameName) + Number(isCoded);
    return score > 0 ? { parent, isNamed: score > 1, score } : [];
  });
  return scored.sort((a, b) => b.score - a.score);
}

async function compare(engine: Engine, source: Source, column: string, parent: Parent) {
  const [row] = await engine.query(
    `SELECT COUNT(value) AS n, COUNT(value) FILTER (known IS NULL) AS strangers,
        MIN(value) FILTER (known IS NULL) AS example, bool_or(value IS NULL) AS blank
      FROM (SELECT DISTINCT ${name(column)} AS value FROM ${name(source.view)})
      LEFT JOIN (SELECT DISTINCT ${name(parent.key.name)} AS known FROM ${name(parent.view)}) ON known = value`,
  );
  return {
    values: Number(row?.n),
    strangers: Number(row?.strangers),
    example: String(row?.example),
    blank: row?.blank === true,
  };
}
