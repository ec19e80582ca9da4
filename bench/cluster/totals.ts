import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { readLake } from "../../src/inspect/reader";

/** `rows:cents` for each region. */
export type Totals = Record<string, string>;

/** Adds up a generated sales file with no engine. Its only repeats are of the line before, and it has no quotes. */
export async function totalsInFile(path: string): Promise<Totals> {
  const sums = new Map<string, { rows: number; cents: number }>();
  let previous: string | undefined;
  for await (const line of createInterface({
    input: createReadStream(path, "utf16le"),
    crlfDelay: Infinity,
  })) {
    const isNew = previous !== undefined && line !== previous;
    previous = line;
    const { 3: region = "", 9: volume } = line.split("\t");
    if (!isNew || !volume) continue;
    const { rows, cents } = sums.get(region) ?? { rows: 0, cents: 0 };
    sums.set(region, { rows: rows + 1, cents: cents + Math.round(Number(volume) * 100) });
  }
  return Object.fromEntries([...sums].map(([region, { rows, cents }]) => [region, `${rows}:${cents}`]));
}

export function totalsInLake(lake: string): Promise<Totals> {
  return readLake({ lake }, async ({ catalog, duckDb }) => {
    await catalog.bind("beverage_gold.sales_fact");
    const rows =
      await duckDb.query(`SELECT dsregion, concat(count(*), ':', CAST(sum(qtvolume) * 100 AS BIGINT)) AS total
      FROM \`beverage_gold.sales_fact\` GROUP BY dsregion`);
    return Object.fromEntries(rows.map((row) => [row.dsregion, row.total]));
  });
}

/** A row count and a hash of the rows, load stamps aside, for each table and view outside `control`. */
export function digestsOf(lake: string): Promise<Record<string, unknown>> {
  return readLake({ lake }, async ({ catalog, duckDb }) => {
    const digests: Record<string, unknown> = {};
    for (const name of catalog.names().filter((each) => !each.startsWith("control."))) {
      await catalog.bind(name);
      const unstamped = `SELECT COLUMNS(c -> c NOT IN ('dtload', 'ingestion_date', 'processing_timestamp')) FROM \`${name}\``;
      digests[name] = await duckDb.query(
        `SELECT count(*), sum(hash(each_row)) FROM (${unstamped}) AS each_row`,
      );
    }
    return digests;
  });
}
