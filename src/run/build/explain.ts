import { statementsOf, type Action } from "../../compile/action";
import { missingTable, withHint } from "../../compile/hints";
import { locate } from "../../compile/locate";
import { missingSourcesError } from "../../compile/missing-sources";
import { Source } from "../../compile/source";
import { SqlError } from "../../engines/engine";
import { DecantError } from "../../errors";
import { mentionsIn } from "../../sql/mentions";
import type { Site } from "../../sql/site";
import { tablesIn } from "../../sql/tokens";
import type { Context } from "../context";

type Surroundings = Pick<Context, "project" | "catalog" | "engine">;

/** Errors that a statement has whatever its rows, and errors that come of a row. */
const OF_NAMES = /^(Binder|Catalog|Parser) Error|^\[(UNRESOLVED_|TABLE_OR_VIEW_|DATATYPE_|PARSE_)/;
const OF_ROWS =
  /^(Conversion|Invalid Input|Out of Range) Error|^\[(CAST_|DIVIDE_|ARITHMETIC_|NUMERIC_|CANNOT_PARSE|USER_RAISED)/;

/** A failure that has been traced to the action whose SQL is at fault. */
export class ActionError extends DecantError {
  constructor(
    readonly fault: { action: string; file: string; line?: number; cause?: string },
    message: string,
    nextStep?: string,
  ) {
    super(message, nextStep);
  }
}

/**
 * An action's failure, in the words of the file that it lies in.
 * @param readsRows Whether views may be read, to find the one that a bad value is in.
 */
export async function explained(
  context: Surroundings,
  action: Action,
  error: unknown,
  readsRows = true,
): Promise<unknown> {
  if (error instanceof SqlError) {
    const inView = await failingView(context, action, error, readsRows);
    return inView
      ? ofEngine(context, inView.owner, inView.error, action)
      : ofEngine(context, action, error, action);
  }
  if (!(error instanceof DecantError) || action.source || error.message.startsWith(action.file)) return error;
  const source = Source.read(context.project.folder, action.file);
  const at = locate(action, source, error.message);
  const line = at?.isStatement && action.kind !== "operation" ? undefined : at?.line;
  const fault = { action: action.name, file: action.file, line };
  return new ActionError(fault, `${source.place(line)}: ${error.message}`, error.nextStep);
}

async function ofEngine(
  { project, catalog, engine }: Surroundings,
  action: Action,
  error: SqlError,
  reader: Action,
): Promise<DecantError> {
  const { file, name } = action;
  const models = project.actions.filter(({ kind }) => kind === "table" || kind === "view");
  const tables = [...new Set([...models.map((model) => model.name), ...catalog.names()])];
  const inputs = statementsOf(action.script).flatMap(tablesIn);
  const lacked = `.${missingTable(error.message)}`;
  const absent = inputs.find(
    (table) => action.dependencies.includes(table) && `.${table}`.endsWith(lacked) && !catalog.has(table),
  );
  if (absent) return missingSourcesError(project.folder, [{ table: absent, readers: [action] }], tables);

  const stored = await Promise.all(inputs.map((table) => catalog.table(table).catch(() => undefined)));
  const columns = stored.flatMap((data) => data?.columns.map((column) => column.name) ?? []);
  const cause = withHint(error.message, error.site, { tables, columns });
  const source = Source.read(project.folder, file);
  const at = locate(action, source, error.message, trustedSite(error, catalog.macros));
  const how = [
    at?.isStatement && "in the statement that starts here",
    reader !== action && `when ${reader.name} read it`,
  ];
  const headline = [`${source.place(at?.line)}: ${name} failed on ${engine.name}`, ...how]
    .filter(Boolean)
    .join(", ");
  return new ActionError(
    { action: name, file, line: at?.line, cause },
    [`${headline}.`, ...(at && !at.isStatement ? [source.excerpt(at.line)] : []), cause].join("\n"),
    `See its SQL with: dataform compile --sql ${name}`,
  );
}

/** A bad value in a macro has a position in the macro's text, which DuckDB gives as one in its caller's. */
function trustedSite({ message, site }: SqlError, macros: Record<string, string>): Site | undefined {
  if (site?.offset === undefined || !OF_ROWS.test(message)) return site;
  const callsMacro = mentionsIn(site.sql).some(({ name, isCall }) => isCall && name in macros);
  return callsMacro && !/^(CAST\b|::)/i.test(site.sql.slice(site.offset)) ? { sql: site.sql } : site;
}

/** A view's SQL runs inside whatever reads it, and its errors point nowhere, or into the reader. So each is tried alone, deepest first. */
async function failingView(
  { project, catalog, engine }: Surroundings,
  action: Action,
  { message, site }: SqlError,
  readsRows: boolean,
): Promise<{ owner: Action; error: SqlError } | undefined> {
  const isOfNames = OF_NAMES.test(message);
  if (isOfNames ? site?.offset !== undefined : !(readsRows && OF_ROWS.test(message))) return undefined;
  const views = new Map<string, string>();
  const seen = new Set<string>();
  const visit = (sql: string): void => {
    for (const view of mentionsIn(sql).map((mention) => catalog.spelt(mention.name))) {
      const stored = catalog.views[view];
      if (stored === undefined || seen.has(view)) continue;
      seen.add(view);
      visit(stored);
      views.set(view, stored);
    }
  };
  statementsOf(action.script).forEach(visit);
  if (action.kind === "view") views.set(action.name, action.script.query);

  // Of several bad values, another may be met first.
  const gist = (text: string): string | undefined => text.split("\n")[0]?.replace(/(["']).*\1|\d+/g, "");
  for (const [view, stored] of views) {
    const owner = project.actions.find(
      ({ name, kind, writes }) => (kind === "view" && name === view) || writes.includes(view),
    );
    if (!owner) continue;
    const sql = owner.storedSql === stored ? owner.script.query : stored;
    const everyValue = engine.name === "duckdb" ? "COLUMNS(*)" : "*";
    const trial = isOfNames
      ? engine.columns(sql)
      : engine.query(`SELECT MAX(hash(${everyValue})) FROM (\n${sql}\n) AS tried`);
    const error = await trial.then(
      () => undefined,
      (thrown: unknown) => thrown,
    );
    if (error instanceof SqlError && gist(error.message) === gist(message)) return { owner, error };
  }
  return undefined;
}
