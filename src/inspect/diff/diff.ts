import { join } from "node:path";
import { Engines } from "../../engines/engines";
import { SqlError, type TableData } from "../../engines/engine";
import { DecantError } from "../../errors";
import type { Lake } from "../../lake/lake";
import type { Manifest } from "../../lake/manifest";
import { moved, trace, type Contents } from "../../plan/reads";
import { Catalog } from "../../run/catalog/catalog";
import { EMPTY } from "../../run/control";
import { Draft } from "../../run/draft";
import type { RunOptions } from "../../run/options";
import type { Observer, RunResult } from "../../run/result";
import { bringUpToDate } from "../../run/run";
import { start } from "../../run/start";
import { name as quoted } from "../../sql/quote";
import { tableKey } from "../../sql/uses";
import { readLake } from "../reader";
import { compareTables } from "./compare";
import type { Difference } from "./difference";

/** A lake at one moment. Each side has engines of its own, as both call their tables by the same names. */
interface Side {
  draft: Draft;
  engines: Engines;
}

const ABSENT: TableData = { columns: [], files: [] };

export function diffRuns(
  options: { lake: string; memoryLimit?: string },
  from: number,
  to: number,
): Promise<Difference> {
  return readLake({ ...options, asOf: to }, async ({ lake, manifest, scratch }) =>
    withSide(lake, await lake.load(() => lake.manifest(from)), options, join(scratch, "from"), (before) =>
      withSide(lake, manifest, options, join(scratch, "to"), async (after) => ({
        from,
        to,
        ...(await diffSides(before, after, scratch)),
      })),
    ),
  );
}

/**
 * Does the next run in a temporary folder, and compares its tables with the lake's. If only its checks fail, there is
 * a difference to show as well as an error.
 */
export function diffNextRun(
  options: RunOptions,
  observer?: Observer,
): Promise<{ result: RunResult; difference?: Difference; error?: DecantError }> {
  return start(options, "rehearse", observer, async (workshop, job) => {
    const { lake, previous, engines, journal } = workshop;
    const draft = workshop.newDraft();
    let isBuilt = false;
    const error = await bringUpToDate(workshop, job, draft, () => (isBuilt = true)).catch(
      (thrown: unknown) => {
        if (thrown instanceof DecantError) return thrown;
        throw thrown;
      },
    );
    const outcome = { result: journal.result, error: error ?? undefined };
    if (!isBuilt) return outcome;
    const scratch = engines.scratch ?? "";
    const found = await withSide(lake, previous, options, join(scratch, "from"), (before) =>
      diffSides(before, { draft, engines }, scratch),
    );
    return { ...outcome, difference: { from: previous?.runId ?? null, to: null, ...found } };
  });
}

async function withSide<T>(
  lake: Lake,
  manifest: Manifest | undefined,
  { memoryLimit }: { memoryLimit?: string },
  scratch: string,
  work: (side: Side) => Promise<T>,
): Promise<T> {
  const engines = new Engines({ memoryLimit });
  engines.scratch = scratch;
  try {
    return await work({ engines, draft: new Draft(new Catalog(lake, manifest, engines.local), manifest, 0) });
  } finally {
    await engines.close();
  }
}

async function diffSides(
  before: Side,
  after: Side,
  scratch: string,
): Promise<Pick<Difference, "tables" | "unread">> {
  const found: Pick<Difference, "tables" | "unread"> = { tables: [], unread: [] };
  const [was, is] = [before.draft.catalog, after.draft.catalog];
  const names = [...new Set([...was.names(), ...is.names()])].filter((name) => !(name in EMPTY)).sort();
  for (const [index, name] of names.entries()) {
    if (isUnchanged(name, before.draft.contents(), after.draft.contents())) continue;
    let old: TableData, fresh: TableData;
    try {
      old = await rowsOf(before, name, join(scratch, `before-${index}`));
      fresh = await rowsOf(after, name, join(scratch, `after-${index}`));
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      found.unread.push({ name, cause: error.message });
      continue;
    }
    const key = after.draft.state.builds[name]?.key ?? before.draft.state.builds[name]?.key;
    const compared = await compareTables(await before.engines.local(), old, fresh, key);
    const kind = name in (is.has(name) ? is : was).views ? "view" : "table";
    const change = !was.has(name) ? "added" : is.has(name) ? "changed" : "dropped";
    if (compared) found.tables.push({ name, kind, change, ...compared });
  }
  return found;
}

/** Told from stamps, so that neither the table nor what is behind a view is read. */
function isUnchanged(name: string, before: Contents, after: Contents): boolean {
  const uses = { names: [tableKey(name)], sources: [] };
  const [then, now] = [trace(uses, before).reads, trace(uses, after).reads];
  return Object.values(now).every(Boolean) && moved(then, now, after).length === 0;
}

async function rowsOf(
  { draft: { catalog }, engines }: Side,
  name: string,
  folder: string,
): Promise<TableData> {
  if (!(name in catalog.views)) return (await catalog.table(name)) ?? ABSENT;
  await catalog.bind(name);
  return (await engines.main()).write(`SELECT * FROM ${quoted(name)}`, folder);
}
