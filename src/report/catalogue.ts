import { statementsOf } from "../compile/action";
import { rowCount, SqlError, type Column, type DeltaType } from "../engines/engine";
import { name as quoted } from "../sql/quote";
import type { Entry, Step } from "./data";
import { clipped } from "./grid";
import type { ColumnGraph } from "../inspect/lineage/columns/graph";
import { traceColumns } from "../inspect/lineage/columns/project";
import { knownColumns } from "../inspect/lineage/columns/trace";
import { lineageOf } from "../inspect/lineage/graph";
import type { Subject } from "./subject";

const MOST_FILES = 20;
/** Generated SQL, such as a calendar's, can run to megabytes. */
const LONGEST_SQL = 20_000;

/** The models of every domain that the lake has, in dependency order, then its tables that no model makes. */
export async function catalogueOf(subject: Subject): Promise<Entry[]> {
  const { catalog, manifest } = subject.reader;
  const all = lineageOf(subject.project.actions, manifest.sources);
  const domains = new Set(all.filter((step) => catalog.has(step.name)).map((step) => step.domain));
  const steps = all.filter((step) => step.domain === "" || domains.has(step.domain));
  const strays = catalog
    .names()
    .filter((name) => !all.some((step) => step.name === name) && !name.startsWith("control."))
    .map((name): Step => {
      const writers = steps.filter((step) => subject.action(step.name)?.writes.includes(name));
      return {
        name,
        kind: catalog.isTable(name) ? "table" : "view",
        domain: "",
        definedIn: writers[0]?.definedIn ?? "",
        inputs: writers.map((step) => step.name),
      };
    });

  const entries: Entry[] = [];
  for (const step of [...steps, ...strays]) {
    entries.push(step.kind === "files" ? filesEntry(subject, step) : await modelEntry(subject, step));
  }
  return entries;
}

/** The lineage of the columns of the catalogue's tables. Domains that the lake lacks are not traced. */
export async function columnsOf({ project, reader }: Subject, catalogue: Entry[]): Promise<ColumnGraph> {
  const wanted = new Set(catalogue.map(({ name }) => name));
  for (const { name, dependencies } of project.actions.toReversed())
    if (wanted.has(name)) dependencies.forEach((each) => wanted.add(each));
  const actions = project.actions.filter(({ name }) => wanted.has(name));
  const known = await knownColumns({ ...project, actions }, reader);
  return traceColumns(reader.duckDb, actions, lineageOf(actions, reader.manifest.sources), known);
}

function filesEntry(subject: Subject, { files = [], ...step }: Step): Entry {
  const contract = subject.project.actions.find((each) => each.source?.landing === step.name)?.source
    ?.contract;
  return {
    ...step,
    description: contract?.description,
    files: { shown: files.slice(-MOST_FILES), total: files.length },
    columns: (contract?.columns ?? []).map(({ header, type, description }) => ({
      name: header,
      type,
      description,
    })),
    references: {},
    rules: [],
    sql: "",
    rows: files.reduce((sum, file) => sum + file.rows, 0),
  };
}

async function modelEntry(subject: Subject, step: Step): Promise<Entry> {
  const action = subject.action(step.name);
  const { columns, rows, fault } = await measure(subject, step.name);
  const contract = action?.source?.contract.columns ?? [];
  const descriptions = new Map([
    ...contract.map(({ name, description }) => [name, description] as const),
    ...Object.entries(action?.columnDescriptions ?? {}),
  ]);
  const sql = action ? statementsOf(action.script).join(";\n\n") : subject.reader.manifest.views[step.name];
  return {
    ...step,
    files: undefined,
    description: action?.description,
    columns: columns.map(({ name, type }) => ({
      name,
      type: spelled(type),
      description: descriptions.get(name),
    })),
    references: action?.references ?? {},
    rules: action ? subject.rulesOn(action) : [],
    sql: clipped(sql, LONGEST_SQL) ?? "",
    rows,
    caveat: fault ?? caveatFor(subject, step),
  };
}

/** A table's size is in its log. Only a view has to be run. */
async function measure(
  subject: Subject,
  name: string,
): Promise<{ columns: Column[]; rows?: number; fault?: string }> {
  const { catalog, duckDb } = subject.reader;
  if (!catalog.has(name)) return { columns: [] };
  const table = await catalog.table(name);
  if (table) return { columns: table.columns, rows: rowCount(table) };
  try {
    const [counted] = await subject.query(`SELECT COUNT(*) AS n FROM ${quoted(name)}`);
    return { columns: await duckDb.columns(`SELECT * FROM ${quoted(name)}`), rows: Number(counted?.n) };
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    return { columns: [], fault: `This view cannot be read. ${clipped(error.message)}` };
  }
}

function caveatFor(subject: Subject, { name, kind, inputs }: Step): string | undefined {
  const action = subject.action(name);
  if (!action)
    return inputs.length > 0 ? undefined : "It is in the lake, but no model of the project makes it.";
  if (action.disabled) return "It is disabled, so runs pass it by.";
  if (subject.isOutdated(name)) {
    return "The lake has it from another version of the model, or other vars. The SQL and checks here are today's.";
  }
  const isStored = kind !== "operation" && kind !== "declaration";
  return isStored && !subject.reader.catalog.has(name) ? "No run has built it yet." : undefined;
}

function spelled(type: DeltaType): string {
  if (typeof type === "string") return type;
  if (type.type === "array") return `array<${spelled(type.elementType)}>`;
  if (type.type === "map") return `map<${spelled(type.keyType)}, ${spelled(type.valueType)}>`;
  return `struct<${type.fields.map((field) => `${field.name}: ${spelled(field.type)}`).join(", ")}>`;
}
