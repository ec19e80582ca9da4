// Merges small files, in tiers by size. A row is rewritten a bounded number of times on its way up the tiers
// and never after, so the cost per run does not grow with the table, and a partition has few small files.
import { randomBytes } from "node:crypto";
import type { DataFile, Engine, TableData } from "../engines/engine";
import { asStored, rowCount } from "../engines/engine";
import { name } from "../sql/quote";
import { isInside } from "./delta/paths";

/** This many files of one tier become one file. */
const FAN_IN = 8;
/** The upper bounds of the tiers, in bytes. A larger file is left alone. */
const TIERS = [64 << 10, 512 << 10, 4 << 20];
/** So is one with this many rows, however well they compress. Reading them costs far more than opening it does. */
const ENOUGH_ROWS = 100_000;

/**
 * The groups of files that are due to be merged. Files that this run wrote are not yet in the table's folder,
 * and are left as they are: whatever reads the table's changes next finds only new rows in them.
 */
export function dueForCompaction(data: TableData, tableFolder: string): DataFile[][] {
  const groups = new Map<string, DataFile[]>();
  for (const file of data.files) {
    const tier = TIERS.findIndex((bound) => file.size < bound);
    if (tier < 0 || file.rows >= ENOUGH_ROWS || !isInside(tableFolder, file.path)) continue;
    const key = JSON.stringify([tier, data.partitionBy?.map((column) => file.partition?.[column])]);
    const group = groups.get(key) ?? [];
    group.push(file);
    groups.set(key, group);
  }
  return [...groups.values()].filter((group) => group.length >= FAN_IN);
}

/** The same table, with the files of `group` rewritten as one in `folder`. */
export async function compact(
  data: TableData,
  group: DataFile[],
  engine: Engine,
  folder: string,
): Promise<TableData> {
  const source = `_decant.compaction_${randomBytes(4).toString("hex")}`;
  await engine.bindTable(source, { columns: asStored(data.columns), files: group });
  const written = await engine.write(`SELECT * FROM ${name(source)}`, folder);
  const expected = rowCount({ files: group });
  if (rowCount(written) !== expected) {
    throw new Error(`its files hold ${rowCount(written)} rows where its log says ${expected}`);
  }
  const merged = written.files.map((file) => ({ ...file, partition: group[0]?.partition }));
  const replaced = new Set(group);
  return { ...data, files: [...merged, ...data.files.filter((file) => !replaced.has(file))] };
}
