import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describeFindings } from "../../src/cli/discovery";
import { initProject } from "../../src/scaffold/init";
import { temporaryFolder, type Files } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

/** A project that `init --from` wrote for these files, in the domain `shop`, and a lake that has yet to run. */
export async function inferred(files: Files) {
  const house = new Lakehouse(files, join(temporaryFolder(), "shop"));
  const findings = (await initProject(house.project, { from: house.landing })).findings!;
  const read = (path: string): string => readFileSync(join(house.project, "definitions/shop", path), "utf8");
  return {
    house,
    findings,
    summary: describeFindings(findings),
    contract: (source: string): string => read(`bronze/${source}.yaml`),
    /** By column, without silver's `source_` columns. */
    types: async (table: string): Promise<Record<string, unknown>> => {
      const rows = await house.query(
        `SELECT * FROM (DESCRIBE SELECT * EXCLUDE (source_file, source_row) FROM shop_silver."${table}")`,
      );
      return Object.fromEntries(rows.map((row) => [row.column_name, row.column_type]));
    },
  };
}

export type Inferred = Awaited<ReturnType<typeof inferred>>;

/** A file from its columns. A short column goes on with its last value. */
export function csv(columns: Record<string, (string | number)[]>, delimiter = ","): string {
  const lists = Object.values(columns);
  const height = Math.max(...lists.map((list) => list.length));
  const rows = Array.from({ length: height }, (_, row) => lists.map((list) => list[row] ?? list.at(-1)));
  const cell = (value: unknown): string =>
    /["\n]/.test(String(value)) || String(value).includes(delimiter)
      ? `"${String(value).replaceAll('"', '""')}"`
      : String(value);
  return [Object.keys(columns), ...rows].map((row) => `${row.map(cell).join(delimiter)}\n`).join("");
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
