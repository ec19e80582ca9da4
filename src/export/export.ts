import { mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { SqlError } from "../engines/engine";
import { codeOf, DecantError, messageOf } from "../errors";
import { isInside } from "../lake/delta/paths";
import { flush } from "../lake/disk";
import type { Reader } from "../inspect/reader";
import { writeCsv, writeDuckDb, writeParquet } from "./files";
import { sourceFor, type Exported, type Source, type Writer } from "./source";
import { workbookWriter } from "./workbook";

export const WRITERS = { csv: writeCsv, parquet: writeParquet, xlsx: workbookWriter(), duckdb: writeDuckDb };

/** Every file is finished in a hidden folder first, so a failure leaves what was in `out` as it was. */
export async function exportTables(
  reader: Reader,
  tables: string[],
  { out, write, warn }: { out: string; write: Writer; warn: (message: string) => void },
): Promise<Exported[]> {
  const folder = resolve(out);
  refuseInsideLake(reader, out);
  let drafts: string | undefined;
  const removeDrafts = (): void => void (drafts && rmSync(drafts, { recursive: true, force: true }));
  process.once("exit", removeDrafts);
  try {
    const sources: Source[] = [];
    for (const name of tables) sources.push(await sourceFor(reader, name).catch(naming(name)));
    mkdirSync(folder, { recursive: true });
    const written = (drafts = mkdtempSync(join(folder, ".unfinished-")));
    const exported = await write(reader, sources, written, warn);
    const files = [...new Set(exported.map(({ file }) => file))];
    await flush(files.map((file) => join(written, file)));
    for (const file of files) {
      // DuckDB would replay the log of the database that this one replaces.
      if (file.endsWith(".duckdb")) rmSync(join(folder, `${file}.wal`), { force: true });
      renameSync(join(written, file), join(folder, file));
    }
    return exported;
  } catch (error) {
    throw explainFailure(error, out);
  } finally {
    process.off("exit", removeDrafts);
    removeDrafts();
  }
}

export function refuseInsideLake({ lake }: Reader, out: string): void {
  if (isInside(lake.folder, resolve(out, "file")))
    throw new DecantError(`${out} is inside the lake.`, "Export to a folder outside it.");
}

export function explainFailure(error: unknown, out: string): unknown {
  if (!(error instanceof SqlError) && !codeOf(error)) return error;
  return new DecantError(
    `The export to ${out} failed. ${messageOf(error)}`,
    codeOf(error) && "Export to a folder that you can write to, with room in it.",
  );
}

function naming(table: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof SqlError ? new SqlError(`${table}: ${error.message}`) : error;
  };
}
