import type { Action } from "../../../compile/action";
import type { DuckDb } from "../../../engines/duckdb/duckdb";
import { toDuckDb } from "../../../engines/duckdb/spelling";
import { Parser } from "../sql/parser";
import type { Step } from "../step";
import { assemble } from "./assemble";
import type { ColumnGraph, ColumnNode } from "./graph";
import { traceAction } from "./models";
import { Session } from "./session";
import { defineMacro } from "./statements";
import { Tables } from "./tables";

/** What is known beside the SQL. Tracing does without, and marks what it then cannot tell. */
export interface Known {
  /** The columns that DuckDB gives each table today. */
  bound?: Map<string, { name: string }[]>;
  /** Columns that a table has if its SQL cannot list them, as a PIVOT's cannot. */
  named?: Map<string, string[]>;
  /** The lake's, which may be another project's. */
  macros?: Record<string, string>;
}

/** Where every column of a project comes from. It reads no rows. */
export async function traceColumns(
  duckDb: DuckDb,
  actions: Action[],
  steps: Step[],
  known: Known = {},
): Promise<ColumnGraph> {
  const parser = new Parser(duckDb);
  const tables = new Tables((table) => known.bound?.get(table)?.map(({ name }) => name));
  for (const [name, definition] of Object.entries(known.macros ?? {}))
    await defineMacro(new Session(parser, tables, { dependencies: [] }), name, toDuckDb(definition));

  const landings = new Set(actions.map((action) => action.source?.landing));
  const written = new Set(actions.flatMap((action) => action.writes));
  for (const action of actions) {
    const { name, kind, source } = action;
    if (kind === "declaration" && !source && !landings.has(name) && !written.has(name)) tables.get(name);
    await traceAction(new Session(parser, tables, action), action);
  }
  return assemble(tables, headersOf(actions, steps), (table) => known.named?.get(table) ?? []);
}

function headersOf(actions: Action[], steps: Step[]): ColumnNode[] {
  return actions.flatMap(({ source }) => {
    if (!source) return [];
    const { landing: table, contract } = source;
    const taken = steps.find((step) => step.name === table)?.files?.map((file) => file.name) ?? [];
    const files = taken.length > 0 ? taken : contract.patterns;
    return contract.columns.map(({ header: name, aliases }) => ({
      kind: "header",
      table,
      name,
      aliases,
      files,
      inputs: [],
    }));
  });
}
