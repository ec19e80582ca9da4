import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { HOME } from "../../src/home";
import { bindProject } from "../../src/inspect/bind";
import { readLake } from "../../src/inspect/reader";
import { operation, PlainProject, sqlx, table } from "../project/support";
import { dataform } from "../support/cli";
import { projectWith, temporaryFolder, writeFiles } from "../support/files";
import { expectedOf, OF_NAMES, OF_ROWS, ORDERS, unmarked } from "./faults";

const bind = async ({ project, lake }: PlainProject, only?: string[]) => {
  const compiled = await compileProject(project);
  const selected = compiled.actions.filter(({ name }) => only?.includes(name) ?? true);
  return bindProject(compiled, { lake, selected });
};
const listing = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map(
    (path) => `${path} ${statSync(join(folder, path)).mtimeMs}`,
  );

test("--dry-run fails with every error at once, each at its line, and makes no lake", async () => {
  const { project, lake } = new PlainProject({ ...ORDERS, ...unmarked({ ...OF_NAMES, ...OF_ROWS }) });
  const { status, stdout, stderr } = await dataform("run", project, "--lake", lake, "--dry-run", "--json");
  const result = JSON.parse(stdout);
  expect([status, result.status, existsSync(lake)]).toEqual([1, "failed", false]);
  expect(result.errors).toHaveLength(Object.keys(OF_NAMES).length);
  for (const [name, text] of Object.entries(OF_NAMES)) {
    const error = result.errors.find(({ file }) => file === `definitions/${name}.sqlx`);
    expect.soft(error?.message).toMatch(expectedOf(name, text));
    expect.soft(error?.message).toContain(`line ${error?.line}:`);
    expect.soft(stderr).toContain(error?.message);
  }
});

test("a model that breaks is named even below another, and one that is only downstream is not", async () => {
  const project = new PlainProject({
    "orders.sqlx": table("SELECT 1 AS id, 2.5 AS total, DATE '2025-01-01' AS day"),
    "daily.sqlx": table(
      "SELECT day, ROUND(SUM(amount)) AS sold, MAX(nr) AS last FROM ${ref('orders')} GROUP BY day",
    ),
    "below.sqlx": table("SELECT YEAR(day) AS year, sold FROM ${ref('daily')}"),
    "both.sqlx": table(
      "SELECT o.amount, d.sold FROM ${ref('daily')} AS d JOIN ${ref('orders')} AS o USING (day)",
    ),
    "garbled.sqlx": table("SELECT (1"),
    "beyond.sqlx": table("SELECT anything FROM ${ref('garbled')}"),
  });
  const { errors, unchecked } = await bind(project);
  expect(errors.map(({ action }) => action).sort()).toEqual(["d.both", "d.daily", "d.daily", "d.garbled"]);
  expect(unchecked).toEqual([{ action: "d.beyond", reason: "d.garbled does not bind" }]);
});

test("it follows operations, macros, variables and increments to the columns that a run gives, and does none of it", async () => {
  const outside = temporaryFolder();
  const project = new PlainProject({
    "raw.sqlx": sqlx('type: "declaration", schema: "raw", name: "events"'),
    "load.sqlx": operation(`CREATE TABLE IF NOT EXISTS raw.events (id INT PRIMARY KEY, day DATE);
      INSERT INTO raw.events (id, day) VALUES (1, DATE '2025-01-01') ON CONFLICT DO NOTHING;
      ALTER TABLE raw.events ADD COLUMN IF NOT EXISTS note TEXT;
      CREATE OR REPLACE MACRO twice(x) AS x * 2;
      CREATE OR REPLACE VIEW raw.recent AS FROM raw.events;
      COPY raw.events TO '${outside}/events.csv'`),
    "doubled.sqlx": sqlx(
      'type: "view", dependencies: ["load"]',
      "SELECT twice(id) AS n, day FROM raw.recent",
    ),
    "filed.sqlx": table(`FROM read_csv('${outside}/events.csv')`, 'dependencies: ["load"]'),
    "log.sqlx": sqlx(
      'type: "incremental", uniqueKey: ["id"]',
      `pre_operations {
        SET VARIABLE seen = (\${when(incremental(), \`SELECT MAX(day) FROM \${self()}\`, "SELECT DATE '2000-01-01'")});
        CREATE TEMP TABLE fresh AS FROM \${ref("events")} WHERE day > getvariable('seen')
      }
      SELECT id, day, day - getvariable('seen') AS gap FROM fresh`,
    ),
  });
  const before = await bind(project);
  expect([before.errors, readdirSync(outside)]).toEqual([[], []]);
  expect(before.unchecked).toEqual([{ action: "d.filed", reason: "a dry run does not carry out COPY" }]);

  await project.run();
  await readLake(project, async ({ catalog }) => {
    for (const name of ["raw.events", "d.log"])
      expect(before.columns.get(name)).toEqual((await catalog.table(name))?.columns);
  });
  const files = listing(project.lake);
  expect(await bind(project)).toMatchObject({ errors: [], unchecked: [] });

  project.edit({
    "doubled.sqlx": sqlx('type: "view"', "SELECT twice(id) AS n,\nnotes FROM raw.recent"),
    "log.sqlx": sqlx('type: "incremental"', 'SELECT id, day FROM ${ref("events")}'),
  });
  expect((await bind(project, ["d.doubled", "d.log"])).errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^definitions\/doubled.sqlx, line 3: [^]*Did you mean "note"/),
    expect.stringContaining("differ in gap"),
  ]);
  expect(listing(project.lake)).toEqual(files);
});

test("what bound before is bound again when a column behind a view, or a macro, has changed", async () => {
  const project = new PlainProject({
    "macro.sqlx": operation("CREATE OR REPLACE MACRO twice(x) AS x * 2"),
    "orders.sqlx": table("SELECT 1 AS id, 2 AS amount"),
    "all.sqlx": sqlx('type: "view"', "FROM ${ref('orders')}"),
    "total.sqlx": table("SELECT twice(amount) AS n FROM ${ref('all')}", 'dependencies: ["macro"]'),
  });
  const broken = async () => (await bind(project)).errors.map(({ action }) => action);
  expect(await bind(project)).toEqual(await bind(project));
  expect(await broken()).toEqual([]);
  project.edit({ "orders.sqlx": table("SELECT 1 AS id, 2 AS total") });
  expect([await broken(), await broken()]).toEqual([["d.total"], ["d.total"]]);
  project.edit({
    "orders.sqlx": table("SELECT 1 AS id, 2 AS amount"),
    "macro.sqlx": operation("CREATE OR REPLACE MACRO twice(x, y) AS x * y"),
  });
  expect(await broken()).toEqual(["d.total"]);
});

test("it reads no rows: an endless query binds, and another program's table needs only its log", async () => {
  const other = new PlainProject({ "events.sqlx": table("SELECT 1 AS id", 'schema: "raw"') });
  await other.run();
  const project = new PlainProject({
    "events.sqlx": sqlx('type: "declaration", schema: "raw"'),
    "endless.sqlx": operation(
      "CREATE TEMP TABLE t AS FROM range(1000000000000); CREATE TABLE d.all AS FROM range(1000000000000); INSERT INTO t FROM range(1000000000000)",
    ),
    "a.sqlx": table("SELECT idd FROM ${ref('events')}"),
  });
  expect((await bind(project)).errors).toMatchObject([
    { line: 2, message: expect.stringContaining("not in the lake") },
  ]);

  const folder = join(other.lake, "raw", "events");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  const lake = temporaryFolder(
    Object.fromEntries(names.map((path) => [`raw/events/${path}`, readFileSync(join(folder, path))])),
  );
  const { errors } = await bindProject(await compileProject(project.project), { lake });
  expect(errors).toMatchObject([{ action: "d.a", message: expect.stringContaining('Did you mean "id"') }]);
});

test("the shipped project binds whole, with no `_` column published", async () => {
  const project = await compileProject(HOME);
  const { errors, unchecked, columns } = await bindProject(project);
  expect([errors, unchecked]).toEqual([[], []]);
  const models = project.actions.filter(({ kind }) => kind === "table" || kind === "view");
  expect([...columns.keys()].sort()).toEqual(models.map(({ name }) => name).sort());
  expect([...columns.values()].flat().filter(({ name }) => name.startsWith("_"))).toEqual([]);
});

test("renaming a silver column names just the models that read it from there", async () => {
  const folder = projectWith({}, ["beverage"]);
  const file = "definitions/beverage/silver/sales.sqlx";
  const sales = readFileSync(join(folder, file), "utf8");
  const last = sales.lastIndexOf("dsbrand");
  writeFiles(folder, {
    [file]: `${sales.slice(0, last)}dsbrand AS brand${sales.slice(last + "dsbrand".length)}`,
  });
  const project = await compileProject(folder);
  const { errors } = await bindProject(project);

  const readers = project.actions.filter(
    ({ name, dependencies, script }) =>
      name === "beverage_silver.sales" ||
      (dependencies.includes("beverage_silver.sales") && /\bdsbrand\b/.test(script.query)),
  );
  expect(readers.length).toBeGreaterThan(2);
  expect(new Set(errors.map(({ action }) => action))).toEqual(new Set(readers.map(({ name }) => name)));
});
