import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DuckDb } from "../engines/duckdb/duckdb";
import { DecantError } from "../errors";
import { Lake } from "../lake/lake";
import type { Manifest } from "../lake/manifest";
import { Catalog } from "../run/catalog/catalog";
import { Engines } from "../engines/engines";

/** One run of a lake, whole, however many runs are published meanwhile. */
export interface Reader {
  lake: Lake;
  manifest: Manifest;
  catalog: Catalog;
  duckDb: DuckDb;
  /** A folder outside the lake that lasts as long as the reader. */
  scratch: string;
}

/**
 * Reads a lake as of a run, or the latest. It takes no lock and writes nothing there.
 * With `salvage` the newest manifest may be lost, and only the logs of runs can be relied on.
 */
export async function readLake<T>(
  options: { lake: string; asOf?: number; memoryLimit?: string; salvage?: boolean },
  work: (reader: Reader) => Promise<T>,
): Promise<T> {
  const engines = new Engines({ memoryLimit: options.memoryLimit });
  const lake = await Lake.open(options.lake, engines.local);
  const newest = (): Manifest | undefined => (options.salvage ? lake.salvaged() : lake.latest());
  const manifest = await lake.load(() =>
    options.asOf === undefined ? newest() : lake.manifest(options.asOf),
  );
  if (!manifest) {
    throw new DecantError(
      `There is no lake in ${lake.folder}.`,
      "Build one with dataform run, or check --lake.",
    );
  }
  const scratch = (engines.scratch = mkdtempSync(join(tmpdir(), "decant-")));
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true });
  process.once("exit", removeScratch);
  try {
    const catalog = new Catalog(lake, manifest, engines.local);
    return await work({ lake, manifest, catalog, duckDb: await engines.local(), scratch });
  } finally {
    await engines.close();
    process.off("exit", removeScratch);
    removeScratch();
  }
}
