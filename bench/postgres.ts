// `npm run bench:postgres`: `export --to` beside psql's own \copy of the same rows, from a CSV file that is ready made.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { PASSWORD, PROGRAMS, startServer } from "../tests/postgres/server";
import { measure } from "./compare/measure";
import { Scoreboard } from "./compare/scoreboard";
import { DECANT, emptyFolder } from "./compare/workbench";

const { values } = parseArgs({
  options: { rows: { type: "string", default: "5000000" }, runs: { type: "string", default: "3" } },
});
const [rows, runs] = [Number(values.rows), Number(values.runs)];
const GROWTH = 4;
const MOST_RATIO = 1.5;
const MOST_MEMORY_GROWTH = 1.5;

/** A project with one fact table, and its lake. */
async function built(size: number): Promise<string[]> {
  const project = emptyFolder(`postgres-${size}`);
  mkdirSync(join(project, "definitions"));
  writeFileSync(join(project, "workflow_settings.yaml"), "defaultDataset: shop_gold\n");
  writeFileSync(
    join(project, "definitions", "sales.sqlx"),
    `config { type: "table" }
    SELECT id, CAST(hash(id, 1) % 50000 AS INT) AS customer_id, DATE '2020-01-01' + CAST(hash(id, 2) % 2000 AS INT) AS day,
      TIMESTAMP '2020-01-01' + to_seconds(hash(id, 3) % 170000000) AS sold_at, 'Região ' || hash(id, 4) % 27 AS region,
      md5(CAST(id AS STRING)) AS reference, CAST(hash(id, 5) % 10000000 / 100 AS DECIMAL(18, 2)) AS amount,
      IF(id % 7 = 0, NULL, id % 2 = 0) AS is_paid
    FROM range(${size}) AS r(id)`,
  );
  const place = [project, "--lake", join(project, "lake")];
  await measure({ argv: [...DECANT, "run", ...place] });
  return place;
}

async function main(): Promise<void> {
  const [small, large] = [await built(Math.ceil(rows / GROWTH)), await built(rows)];
  const server = await startServer({ durable: true });
  const url = `postgres://admin@127.0.0.1:${server.port}/postgres`;
  const env = { PGPASSWORD: PASSWORD };
  const psql = (...statements: string[]) => ({
    argv: [
      join(PROGRAMS!, "psql"),
      url,
      "-XAtq",
      "-v",
      "ON_ERROR_STOP=1",
      ...statements.flatMap((each) => ["-c", each]),
    ],
    env,
  });
  const exporting = (place: string[], ...flags: string[]) => ({
    argv: [...DECANT, "export", ...place, "--to", url, ...flags],
    env,
  });
  const board = new Scoreboard();
  /** Each leg starts with nothing of the last one left to write or to vacuum. */
  const time = async (leg: string, before: string[], command: ReturnType<typeof psql>): Promise<void> => {
    await measure(psql(...before, "VACUUM", "CHECKPOINT"));
    await board.time(leg, command);
  };

  try {
    const folder = emptyFolder("postgres-csv");
    await measure({ argv: [...DECANT, "export", ...large, "--out", folder] });
    const copy = `\\copy peer FROM '${join(folder, "shop_gold.sales.csv")}' (FORMAT csv, HEADER)`;
    const drop = "DROP SCHEMA IF EXISTS shop_gold CASCADE";
    await time("export of a quarter", [], exporting(small));
    for (let run = 0; run < runs; run++) {
      await time("export", [drop], exporting(large));
      await time(
        "\\copy",
        ["DROP TABLE IF EXISTS peer", "CREATE TABLE peer (LIKE shop_gold.sales)"],
        psql(copy),
      );
      await time("export over old rows", [], exporting(large, "--full-refresh"));
      await time("DELETE and \\copy", [], psql("BEGIN", "DELETE FROM peer", copy, "COMMIT"));
      await board.time("export of nothing new", exporting(large));
    }
    const sums = ["peer", "shop_gold.sales"].map(
      (name) => `SELECT count(*), sum(hashtext(t::text)) FROM ${name} AS t`,
    );
    const [theirs, ours = ""] = (await measure(psql(...sums))).stdout.split("\n");
    if (theirs !== ours || !ours.startsWith(`${rows}|`))
      throw new Error(`The rows differ: ${theirs} and ${ours}`);
  } finally {
    await server.stop();
  }

  for (const [ours, theirs] of [
    ["export", "\\copy"],
    ["export over old rows", "DELETE and \\copy"],
  ] as const)
    board.target(`${ours} / ${theirs}`, board.seconds(ours) / board.seconds(theirs), "at most", MOST_RATIO);
  const growth = board.peakGigabytes("export") / board.peakGigabytes("export of a quarter");
  board.target(`peak memory, for ${GROWTH} times the rows`, growth, "at most", MOST_MEMORY_GROWTH);
  const version = execFileSync(join(PROGRAMS!, "postgres"), ["--version"], { encoding: "utf8" });
  console.log(`${rows} rows, ${version}\n${String(board)}`);
}

void main();
