// Keeps control.quarantine and control.duplicates true to each model: they list the rows that it now leaves out.
import type { Action } from "../../compile/action";
import type { DataFile, TableData } from "../../engines/engine";
import { LINEAGE_COLUMNS } from "../../intake/contract";
import { name, text } from "../../sql/quote";
import type { Context } from "../context";
import { DUPLICATES, EMPTY, QUARANTINE } from "../control";
import { filesOf, inPartition, removeRows } from "./remove";
import { LINEAGE, type Screened } from "./screen";

type Ledger = typeof QUARANTINE | typeof DUPLICATES;

/** Which of a model's entries are out of date: all, none, or those that a condition on `t` picks. */
export type Outdated = boolean | (() => Promise<string>);

/** Records what a build set aside, and says whether that changed anything. */
export async function recordSetAside(
  context: Context,
  action: Action,
  screened: Screened,
  outdated: Outdated,
): Promise<boolean> {
  const changed = [
    await replaceEntries(
      context,
      QUARANTINE,
      action.name,
      outdated,
      await quarantineSql(context, action, screened),
    ),
    await replaceEntries(context, DUPLICATES, action.name, outdated, await duplicatesSql(context, screened)),
  ];
  return changed.includes(true);
}

/** After an increment: the entries of rows that it saw again, or that have left bronze. */
export function seenAgain(context: Context, action: Action, { kept, setAside }: Screened): Outdated {
  if (!hasLineage(kept)) return false;
  return async () => {
    const columns = kept.columns.filter((column) => LINEAGE.includes(column.name));
    const files = [
      ...kept.files,
      ...setAside.files,
      ...(context.changes.get(action.accountsFor ?? "") ?? []),
    ];
    return `EXISTS (SELECT 1 FROM ${await context.catalog.temporary({ columns, files })} AS seen
      WHERE seen.source_file = t.source_file AND seen.source_row = t.source_row)`;
  };
}

/** Swaps a model's outdated entries for the rows of `entries`, a query for the columns after `model`. */
export async function replaceEntries(
  context: Context,
  ledger: Ledger,
  model: string,
  outdated: Outdated,
  entries: string | undefined,
): Promise<boolean> {
  const { catalog } = context;
  const isOwn = (file: DataFile): boolean => file.partition?.model === model;
  const before = ((await catalog.table(ledger))?.files ?? []).filter(isOwn);

  let files = outdated === true ? [] : before;
  if (typeof outdated === "function" && before.length > 0) {
    files = (await removeRows(context, { ...EMPTY[ledger], files: before }, await outdated())).kept;
  }
  if (entries) {
    const sql = `SELECT CAST(${context.runId} AS BIGINT) AS run_id, ${text(model)} AS model, entries.* FROM (${entries}) AS entries`;
    files = [
      ...files,
      ...inPartition((await context.engine.write(sql, context.newFolder())).files, { model }),
    ];
  }
  if (files.length === before.length && files.every((file) => before.includes(file))) return false;

  // Other models record theirs meanwhile, so nothing may be awaited between this reading and the writing.
  const published = await catalog.published(ledger);
  const others = ((catalog.changed.get(ledger) ?? published)?.files ?? []).filter((file) => !isOwn(file));
  catalog.setTable(ledger, { ...EMPTY[ledger], files: [...others, ...files] });
  return true;
}

async function quarantineSql(
  context: Context,
  action: Action,
  screened: Screened,
): Promise<string | undefined> {
  const rules = action.expectations.map(({ rule }, index): Label => [`dropped_${index}`, rule]);
  const rows = await labelled(context, screened, "rule", rules);
  if (!rows) return undefined;

  // The record is the row as the file had it, when the model says which bronze table that is in.
  const bronze = action.accountsFor && hasLineage(screened.kept) ? action.accountsFor : undefined;
  const { columns } = (bronze && (await context.catalog.table(bronze))) || screened.kept;
  const record = context.engine.jsonObject(
    columns
      .filter((column) => !LINEAGE_COLUMNS.some((stamp) => stamp.name === column.name))
      .map((column) => [column.name, `${bronze ? "original" : "r"}.${name(column.name)}`]),
  );
  const select = `SELECT r.__rule AS rule, ${lineageSql(screened.kept)}, ${record} AS record FROM (${rows}) AS r`;
  if (!bronze) return select;
  await context.catalog.bind(bronze);
  return `${select} LEFT JOIN ${name(bronze)} AS original
    ON original.source_file = r.source_file AND original.source_row = r.source_row`;
}

async function duplicatesSql(context: Context, screened: Screened): Promise<string | undefined> {
  const outcomes = ["duplicate", "superseded"].map((outcome): Label => [outcome, outcome]);
  const rows = await labelled(context, screened, "outcome", outcomes);
  return rows && `SELECT r.__outcome AS outcome, ${lineageSql(screened.kept)} FROM (${rows}) AS r`;
}

type Label = [verdict: string, label: string];

/** A query for the rows that have these verdicts, with each one's label in `__<column>`. */
async function labelled(
  context: Context,
  { setAside }: Screened,
  column: string,
  labels: Label[],
): Promise<string | undefined> {
  const parts = [];
  for (const [verdict, label] of labels) {
    const files = filesOf(setAside, (split) => split === verdict);
    if (files.length === 0) continue;
    const rows = await context.catalog.temporary({ columns: setAside.columns, files });
    parts.push(`SELECT *, ${text(label)} AS __${column} FROM ${rows}`);
  }
  return parts.length > 0 ? parts.join(" UNION ALL ") : undefined;
}

function hasLineage({ columns }: TableData): boolean {
  return LINEAGE.every((wanted) => columns.some((column) => column.name === wanted));
}

function lineageSql(data: TableData): string {
  const [file, row] = hasLineage(data) ? ["r.source_file", "r.source_row"] : ["NULL", "NULL"];
  return `CAST(${file} AS STRING) AS source_file, CAST(${row} AS BIGINT) AS source_row`;
}
