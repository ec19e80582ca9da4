import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { DecantError } from "../../src/errors";
import { parseContract } from "../../src/intake/parse-contract";
import { surveyLanding } from "../../src/intake/survey";
import { takeIn } from "../../src/intake/take-in";
import { temporaryFolder } from "../support/files";

export const duckdb = await DuckDb.open();

export const SALES =
  "columns: { id: text, customer: text, day: date, amount: decimal }\ndateOrder: day-first";
export const HEADER = "id,customer,day,amount\n";
const STAMPS = {
  dtload: "2025-06-01",
  ingestionDate: "2025-06-01",
  processingTimestamp: "2025-06-01T08:00:00.000Z",
};

export function contractOf(yaml: string, pattern = "sales*", source = "shop.sales") {
  return parseContract(`pattern: "${pattern}"\n${yaml}`, { source, file: `${source}.yaml` });
}

export async function parquet(sql: string): Promise<Buffer> {
  const path = join(temporaryFolder(), "made.parquet");
  await duckdb.native(`COPY (${sql}) TO '${path}'`);
  return readFileSync(path);
}

/** Surveys and takes in one file. `scans` has the format of each scan that DuckDB was given. */
export async function deliver(
  content: string | Buffer,
  yaml = SALES,
  { name = "sales.csv", meanwhile = undefined } = {},
) {
  const contract = contractOf(yaml);
  const landing = temporaryFolder({ [name]: content });
  const survey = await surveyLanding({ landing, contracts: [contract] });
  meanwhile?.(join(landing, name));
  const scans = [];
  const spy = Object.create(duckdb);
  spy.bindScan = (view, scan) => {
    scans.push(scan.path.endsWith(".ndjson") ? "converted" : scan.format);
    return duckdb.bindScan(view, scan);
  };
  const context = { engine: spy, local: spy, folder: temporaryFolder(), stamps: STAMPS };
  const delivery = await takeIn(survey.files[contract.source][0], contract, context);
  await duckdb.bindTable("test.data", delivery.data);
  await duckdb.bindTable("test.malformed", delivery.malformed);
  return { ...delivery, scans };
}

/** As `deliver`, with the rows (each led by its line) and the malformed records read back. */
export async function read(...parameters: Parameters<typeof deliver>) {
  const delivery = await deliver(...parameters);
  const columns = delivery.data.columns.slice(0, -6).map(({ name }) => name);
  const select = async (list, table) =>
    (await duckdb.native(`SELECT source_row, ${list} FROM test.${table} ORDER BY 1`)).map(
      ({ source_row, ...rest }) => [Number(source_row), ...Object.values(rest)],
    );
  const rows = await select(columns.map((name) => `"${name}"`).join(), "data");
  return { ...delivery, columns, rows, rejected: await select("rule, record", "malformed") };
}

/** The message and next step with which a file is refused. */
export async function refusal(...parameters: Parameters<typeof deliver>): Promise<string> {
  const error = await deliver(...parameters).then(
    () => new Error("The file was taken in."),
    (thrown) => thrown,
  );
  if (!(error instanceof DecantError)) throw error;
  return `${error.message} ${error.nextStep}`;
}
