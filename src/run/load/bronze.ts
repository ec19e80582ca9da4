import type { Action } from "../../compile/action";
import type { Column, TableData } from "../../engines/engine";
import { DecantError } from "../../errors";
import { bronzeColumns, LINEAGE_COLUMNS, type Contract } from "../../intake/contract";
import { significant, tableName } from "../../sql/tokens";
import { inPartition } from "../build/remove";
import { checkWritten } from "../build/screen";
import { replaceEntries } from "../build/set-aside";
import type { Built } from "../build/table";
import type { Context } from "../context";
import { QUARANTINE } from "../control";
import type { SourceDelivery } from "../survey/landing";
import { read, type Arrival } from "./read";
import { warnOfRepeats } from "./repeats";
import { review } from "./review";
import { isOneOf, relabelled, relabelling, withColumnsCarried, without } from "./rewrite";

/** Carries out a source's plan: takes its new files into bronze, renames the rows that moved, and drops those that ended. */
export async function loadBronze(
  context: Context,
  action: Action,
  contract: Contract,
  plan: SourceDelivery,
): Promise<Built> {
  assertPlain(action);
  const { catalog } = context;
  const state = context.sources[contract.source]!;
  const published = plan.afresh ? undefined : await catalog.table(action.name);
  const existing = published && (await withColumnsCarried(context, published, state.headers, plan));

  const taken: Arrival[] = [];
  for (const take of plan.take) taken.push(await read(context, contract, take));
  const columns = columnsOf(contract, [existing ?? [], ...taken.map((each) => each.data)].flat());
  const stored = { columns, files: existing?.files ?? [] };
  const { arrivals, corrected } = await review(context, plan, stored, taken);
  const added = inPartition(
    arrivals.flatMap((each) => each.data.files),
    { dtload: context.stamps.dtload },
  );
  await checkWritten(context, action, { columns, files: added });

  const ended = [...plan.remove.map(({ label }) => label), ...corrected];
  const moves = new Map(plan.rename.map(({ from, label }) => [from, label]));
  const remaining = await without(context, stored, ended);
  const unmoved = await without(context, { columns, files: remaining.kept }, [...moves.keys()]);
  const renamed = (await relabelled(context, { columns, files: unmoved.removed }, moves)).files;
  const older = [...unmoved.kept, ...renamed];
  await warnOfRepeats(context, contract, { columns, files: older }, arrivals);
  catalog.setTable(action.name, { columns, files: [...older, ...added], partitionBy: ["dtload"] });
  if (existing && existing === published)
    context.changes.set(action.name, [...remaining.removed, ...unmoved.removed, ...renamed, ...added]);

  const outdated = [...ended, ...moves.keys()];
  const entries = [
    await malformedSql(context, arrivals),
    await movedEntriesSql(context, action, moves),
  ].filter(Boolean);
  await replaceEntries(
    context,
    QUARANTINE,
    action.name,
    !existing || (outdated.length > 0 && (async () => isOneOf(outdated))),
    entries.join(" UNION ALL ") || undefined,
  );

  const files = new Map(Object.entries(state.files));
  for (const { take, label, rowsRead } of arrivals) {
    const planned = files.get(take.label)!;
    const isNew = take.reason !== "has a changed contract";
    const takenAt = isNew ? context.stamps.processingTimestamp : planned.takenAt;
    files.delete(take.label);
    files.set(label, { ...planned, rowsRead, runId: context.runId, takenAt });
  }
  for (const { label } of plan.rename.filter(({ isNew }) => isNew)) {
    files.set(label, {
      ...files.get(label)!,
      runId: context.runId,
      takenAt: context.stamps.processingTimestamp,
    });
  }
  for (const label of corrected) if (!arrivals.some((each) => each.label === label)) files.delete(label);
  const headers = {
    ...state.headers,
    ...Object.fromEntries(contract.columns.map(({ name, header }) => [name, header])),
  };
  context.sources[contract.source] = {
    ...state,
    headers: Object.fromEntries(
      Object.entries(headers).filter(([name]) => columns.some((column) => column.name === name)),
    ),
    files: Object.fromEntries(files),
  };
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

/** The contract's columns, then any that files have added, by name, then the lineage. */
function columnsOf(contract: Contract, tables: TableData[]): Column[] {
  const known = bronzeColumns(contract);
  const extras = [...new Set(tables.flatMap((table) => table.columns.map((column) => column.name)))]
    .filter((name) => !known.some((column) => column.name === name))
    .sort()
    .map((name) => ({ name, type: "string" }));
  return known.toSpliced(-LINEAGE_COLUMNS.length, 0, ...extras);
}

async function malformedSql(context: Context, arrivals: Arrival[]): Promise<string | undefined> {
  const files = arrivals.flatMap((each) => each.malformed.files);
  const columns = arrivals[0]?.malformed.columns;
  if (!columns || files.length === 0) return undefined;
  return `SELECT rule, source_file, source_row, record FROM ${await context.catalog.temporary({ columns, files })}`;
}

/** A query for the malformed records of renamed files, under their new names. */
async function movedEntriesSql(
  { catalog }: Context,
  action: Action,
  moves: Map<string, string>,
): Promise<string | undefined> {
  const ledger = moves.size > 0 ? await catalog.table(QUARANTINE) : undefined;
  const files = ledger?.files.filter((file) => file.partition?.model === action.name) ?? [];
  if (!ledger || files.length === 0) return undefined;
  return `SELECT rule, ${relabelling(moves)} AS source_file, source_row, record
    FROM ${await catalog.temporary({ columns: ledger.columns, files })} WHERE ${isOneOf([...moves.keys()])}`;
}
