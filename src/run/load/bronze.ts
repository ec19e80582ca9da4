import type { Action } from "../../compile/action";
import { rowCount, type Column, type TableData } from "../../engines/engine";
import { DecantError, messageOf } from "../../errors";
import { bronzeColumns, LINEAGE_COLUMNS, type Contract } from "../../intake/contract";
import type { LandingFile } from "../../intake/survey";
import { takeIn, type Delivery } from "../../intake/take-in";
import { text } from "../../sql/quote";
import { significant, tableName } from "../../sql/tokens";
import type { Context } from "../context";
import { QUARANTINE } from "../control";
import type { SourceDelivery } from "../survey/landing";
import { inPartition, removeRows } from "../build/remove";
import { checkWritten } from "../build/screen";
import { replaceEntries } from "../build/set-aside";
import type { Built } from "../build/table";

/** Takes a source's new files into its bronze table, in place of the rows of files that have changed. */
export async function loadBronze(
  context: Context,
  action: Action,
  contract: Contract,
  plan: SourceDelivery,
): Promise<Built> {
  assertPlain(action);
  const { catalog, runId } = context;
  const existing = plan.afresh ? undefined : await catalog.table(action.name);
  const files = existing ? { ...context.sources[contract.source]?.files } : {};
  for (const file of plan.remove) delete files[file];

  const deliveries: Delivery[] = [];
  for (const file of plan.take) {
    const delivery = await takeInLogged(context, contract, file, plan.remove.includes(file.name));
    files[file.name] = { hash: file.hash, rowsRead: delivery.rowsRead, runId };
    deliveries.push(delivery);
  }
  const columns = columnsOf(contract, [existing ?? [], ...deliveries.map((each) => each.data)].flat());
  const added = inPartition(
    deliveries.flatMap((each) => each.data.files),
    { dtload: context.stamps.dtload },
  );
  await checkWritten(context, action, { columns, files: added });

  const isReplaced = `source_file IN (${plan.remove.map(text).join(", ")})`;
  const { kept, removed } =
    existing && plan.remove.length > 0
      ? await removeRows(context, existing, isReplaced)
      : { kept: existing?.files ?? [], removed: [] };
  catalog.setTable(action.name, { columns, files: [...kept, ...added], partitionBy: ["dtload"] });
  if (existing) context.changes.set(action.name, [...removed, ...added]);
  context.sources[contract.source] = { model: action.name, files, duplicates: plan.duplicates };

  const outdated = !existing || (plan.remove.length > 0 && (async (): Promise<string> => isReplaced));
  await replaceEntries(context, QUARANTINE, action.name, outdated, await malformedSql(context, deliveries));
  return { outcome: existing ? "merged" : "built", changed: true };
}

/** Intake writes rows in their final form, so a bronze model's files need no second writing. */
function assertPlain({ file, name, script, source, expectations }: Action): void {
  const words = significant(script.query).map((token) => tableName(token) ?? token.source.toUpperCase());
  const hasRules =
    script.before.length + script.after.length > 0 || expectations.some((each) => each.action === "drop");
  if (words.join(" ") === `SELECT * FROM ${source?.landing}` && !hasRules) return;
  throw new DecantError(
    `${file}: bronze keeps every row as it came, so ${name} must be just SELECT * FROM its landing source.`,
    "Move filters, computed columns, operations and drop expectations to a silver model.",
  );
}

async function takeInLogged(
  context: Context,
  contract: Contract,
  file: LandingFile,
  replaces: boolean,
): Promise<Delivery> {
  const { engine, local, stamps, signal } = context;
  const entry = { source: contract.source, file: file.name, hash: file.hash };
  try {
    const delivery = await takeIn(file, contract, {
      engine,
      local,
      stamps,
      signal,
      folder: context.newFolder(),
    });
    const { rowsRead, rowsSkipped, warnings } = delivery;
    const rowsMalformed = rowCount(delivery.malformed);
    const note = warnings.join("\n") || undefined;
    context.result.files.push({
      ...entry,
      status: replaces ? "replaced" : "loaded",
      rowsRead,
      rowsSkipped,
      rowsMalformed,
      note,
    });
    warnings.forEach(context.warn);
    return delivery;
  } catch (error) {
    context.result.files.push({
      ...entry,
      status: "failed",
      rowsRead: 0,
      rowsSkipped: 0,
      rowsMalformed: 0,
      note: messageOf(error),
    });
    throw error;
  }
}

/** The contract's columns, then any that files have added, by name, then the lineage. */
function columnsOf(contract: Contract, tables: TableData[]): Column[] {
  const known = bronzeColumns(contract);
  const extras = [...new Set(tables.flatMap((table) => table.columns.map((column) => column.name)))]
    .filter((name) => !known.some((column) => column.name === name))
    .sort()
    .map((name) => ({ name, type: "string" }));
  return known.toSpliced(-LINEAGE_COLUMNS.length, 0, ...extras);
}

async function malformedSql(context: Context, deliveries: Delivery[]): Promise<string | undefined> {
  const files = deliveries.flatMap((each) => each.malformed.files);
  const columns = deliveries[0]?.malformed.columns;
  if (!columns || files.length === 0) return undefined;
  return `SELECT rule, source_file, source_row, record FROM ${await context.catalog.temporary({ columns, files })}`;
}
