// Three ways to read a table, each giving its types as Delta spells them and its rows in one order and spelling.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { identifier, qualified } from "../../src/engines/duckdb/spelling";
import { asStored, type Column } from "../../src/engines/engine";
import { HOME } from "../../src/home";
import { readLake } from "../../src/inspect/reader";

const PYTHON = join(HOME, ".tools", "venv", "bin", "python");

export const isInstalled =
  existsSync(join(HOME, ".tools", "delta")) &&
  spawnSync(PYTHON, ["-c", "import deltalake, pyspark"]).status === 0;

/** A table as one run left it. Without a version, a reader is to find the current one by itself. */
export interface Sample {
  label: string;
  folder: string;
  version: number | null;
  expected: Contents;
}

interface Contents {
  columns: Column[];
  rows: string[];
}

function canonical(value: unknown, { type }: Column): unknown {
  if (value === null) return null;
  if (typeof type !== "string") return typeof value === "string" ? JSON.parse(value) : value;
  if (type === "float") return String(Math.fround(Number(value)));
  if (type === "double") return String(Number(value));
  if (type === "timestamp") return String(value).replace(/(\.\d*?)0+$/, "$1");
  // Spark writes a very small decimal, zero included, with an exponent.
  const [, sign, digits, exponent] =
    (type.startsWith("decimal") && /^(-?)([\d.]+)E-(\d+)$/.exec(String(value))) || [];
  return digits ? `${sign}0.${"0".repeat(Number(exponent) - 1)}${digits.replace(".", "")}` : value;
}

function contents(columns: Column[], rows: unknown[][]): Contents {
  const spell = (row: unknown[]) =>
    JSON.stringify(row.map((value, index) => canonical(value, columns[index])));
  return { columns, rows: rows.map(spell).sort() };
}

/** Every table of a run, or of the latest, as DuckDB reads it in its Delta types. */
export function samplesOf(lake: string, asOf?: number): Promise<Sample[]> {
  return readLake({ lake, asOf }, async (reader) => {
    const samples = [];
    for (const [table, version] of Object.entries(reader.manifest.tables)) {
      const data = await reader.lake.table(table, version);
      await reader.duckDb.bindTable(table, { ...data, columns: asStored(data.columns) });
      const sql = `SELECT * FROM ${qualified(table)}`;
      const columns = await reader.duckDb.nativeColumns(sql);
      const asText = columns.map(
        ({ name, type }) => `CAST(${identifier(name)} AS ${typeof type === "string" ? "VARCHAR" : "JSON"})`,
      );
      const rows = await reader.duckDb.native(`SELECT ${asText.join(", ")} FROM (${sql})`);
      samples.push({
        label: `${table} as of run ${reader.manifest.runId}`,
        folder: reader.lake.layout.table(table),
        version: asOf === undefined ? null : version,
        expected: contents(columns, rows.map(Object.values)),
      });
    }
    return samples;
  });
}

export async function readWith(
  reader: "delta_rs" | "spark",
  samples: Sample[],
): Promise<(Contents | { error: string })[]> {
  const child = spawn(PYTHON, [join(__dirname, `read_with_${reader}.py`)], {
    env: {
      ...process.env,
      SPARK_HOME: undefined,
      SPARK_LOCAL_IP: "127.0.0.1",
      PYSPARK_PYTHON: PYTHON,
      LC_ALL: "C.UTF-8",
    },
  });
  child.stdin.end(JSON.stringify(samples.map(({ folder, version }) => [folder, version])));
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  if (status !== 0) throw new Error(`${reader} ended with status ${status}:\n${stderr}`);
  return JSON.parse(stdout).map((result) => (result.error ? result : contents(result.columns, result.rows)));
}
