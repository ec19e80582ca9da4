import type { Action } from "../../../compile/action";
import type { Project } from "../../../compile/project";
import type { DuckDb } from "../../../engines/duckdb/duckdb";
import { Engines } from "../../../engines/engines";
import { SqlError } from "../../../engines/engine";
import { DecantError } from "../../../errors";
import { name as quoted } from "../../../sql/quote";
import { bindProject } from "../../bind";
import { readLake, type Reader } from "../../reader";
import type { Step } from "../step";
import { findColumn, isCalled, readingsOf } from "./find";
import type { ColumnGraph } from "./graph";
import { traceColumns, type Known } from "./project";

/** The project's graph and the wanted column's place in it, unless the name starts with no table's. */
export async function traceColumn(
  project: Project,
  steps: Step[],
  wanted: string,
  lake?: { lake: string; asOf: number },
): Promise<{ graph: ColumnGraph; column: number } | undefined> {
  const trace = async (duckDb: DuckDb, reader?: Reader): Promise<ColumnGraph> => {
    const known = await knownColumns(project, reader);
    // Where nothing lists a table's columns, the one that is asked for is taken to be there.
    for (const name of project.actions.flatMap((action) => [action.name, ...action.writes])) {
      const asked = readingsOf(wanted).find(({ table }) => isCalled(name, table));
      if (asked && !known.named.has(name)) known.named.set(name, [asked.column]);
    }
    return traceColumns(duckDb, project.actions, steps, known);
  };
  const engines = new Engines();
  try {
    const graph = await (lake
      ? readLake(lake, (reader) => trace(reader.duckDb, reader))
      : trace(await engines.local()));
    const column = findColumn(graph, wanted);
    return column === undefined ? undefined : { graph, column };
  } finally {
    await engines.close();
  }
}

/** Asks DuckDB, and the lake if there is one, which columns each table has. */
export async function knownColumns(project: Project, reader?: Reader): Promise<Required<Known>> {
  const named = new Map<string, string[]>();
  for (const name of reader?.catalog.names() ?? []) named.set(name, await storedColumns(reader!, name));
  const builds = reader?.manifest.builds ?? {};
  const models = project.actions.filter(({ kind, source }) => /^(table|view)$/.test(kind) && !source);
  const isStored = ({ name, fingerprint, ancestry }: Action): boolean =>
    builds[name]?.fingerprint === fingerprint && builds[name].ancestry === ancestry && named.has(name);
  const selected = project.actions.filter(({ kind }) => kind !== "assertion");
  const bound: Required<Known>["bound"] = models.every(isStored)
    ? new Map()
    : (await bindProject(project, { selected, lake: reader?.lake.folder, fullRefresh: true })).columns;
  for (const [table, names] of named) {
    const model = models.find(({ name }) => name === table);
    if (names.length > 0 && (!model || isStored(model)))
      bound.set(
        table,
        names.map((name) => ({ name })),
      );
  }
  // These are a table's last columns, and statements may have changed them on the way.
  for (const table of project.actions.flatMap(({ writes }) => writes)) {
    if (models.some(({ name }) => name === table)) bound.delete(table);
  }
  return { bound, named, macros: reader?.catalog.macros ?? {} };
}

async function storedColumns({ catalog, duckDb }: Reader, name: string): Promise<string[]> {
  try {
    const table = await catalog.table(name);
    if (!table) await catalog.bind(name);
    return (table?.columns ?? (await duckDb.columns(`SELECT * FROM ${quoted(name)}`))).map(
      (column) => column.name,
    );
  } catch (error) {
    // One table that cannot be read must not hide the lineage of the rest.
    if (error instanceof SqlError || error instanceof DecantError) return [];
    throw error;
  }
}
