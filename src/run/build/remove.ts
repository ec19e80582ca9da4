import { basename } from "node:path";
import type { DataFile, TableData, Written } from "../../engines/engine";
import { name, names } from "../../sql/quote";
import type { Context } from "../context";

export interface Removal {
  kept: DataFile[];
  removed: DataFile[];
}

/** Parts a table's rows by a condition, which knows the table as `alias`. Only files with both kinds are rewritten. */
export async function removeRows(
  context: Context,
  data: TableData,
  condition: string,
  alias = "t",
): Promise<Removal> {
  if (data.files.length === 0) return { kept: [], removed: [] };
  const { engine, catalog } = context;
  await catalog.bindFor(condition);
  const rows = await catalog.temporary(data, { fileColumn: "__file" });
  const counts = await engine.query(
    `SELECT __file, COUNT(*) AS hits FROM ${rows} AS ${name(alias)} WHERE ${condition}\nGROUP BY __file`,
  );
  const hitsByFile = new Map(counts.map((row) => [row.__file, Number(row.hits)]));

  const result: Removal = { kept: [], removed: [] };
  const mixedByPartition = new Map<string, DataFile[]>();
  for (const file of data.files) {
    const hits = hitsByFile.get(basename(file.path)) ?? 0;
    const partition = JSON.stringify(file.partition ?? {});
    if (hits === 0) result.kept.push(file);
    else if (hits === file.rows) result.removed.push(file);
    else mixedByPartition.set(partition, [...(mixedByPartition.get(partition) ?? []), file]);
  }

  for (const files of mixedByPartition.values()) {
    const sql = `SELECT ${names(data.columns.map((column) => column.name))},
      CASE WHEN ${condition}\nTHEN 'removed' ELSE 'kept' END AS __side
      FROM ${await catalog.temporary({ ...data, files })} AS ${name(alias)}`;
    const written = await engine.write(sql, context.newFolder(), { splitBy: "__side" });
    for (const side of ["kept", "removed"] as const) {
      result[side].push(
        ...inPartition(
          filesOf(written, (split) => split === side),
          files[0]?.partition,
        ),
      );
    }
  }
  return result;
}

/** The files of a split write whose value passes a test. */
export function filesOf(written: Written, test: (split: string) => boolean): DataFile[] {
  return written.files.flatMap(({ split = "", ...file }) => (test(split) ? [file] : []));
}

export function inPartition(files: DataFile[], partition: DataFile["partition"]): DataFile[] {
  return partition ? files.map((file) => ({ ...file, partition })) : files;
}
