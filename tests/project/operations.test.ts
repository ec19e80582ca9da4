import { expect, test } from "vitest";
import { restore } from "../../src/run/publish/restore";
import { parseStatements } from "../../src/sql/statements";
import { dataFiles, operation, PlainProject, sqlx, table } from "./support";

test("a statement's target is found however it is spelt, and never in a string or comment", () => {
  const cases = {
    "insert `p-1.a.b` values (1)": "INSERT a.b",
    'INSERT OR REPLACE INTO "a"."b" (x) VALUES (\';\')': "INSERT a.b",
    "-- drop table x.y;\nWITH c AS (SELECT 1) DELETE FROM `a`.`b` WHERE x IN (FROM c)": "DELETE a.b",
    "CREATE TABLE IF NOT EXISTS b(x INT)": "CREATE TABLE main.b",
    "CREATE TEMP TABLE b AS SELECT 1": "CREATE TABLE undefined",
    "COPY a.b FROM 'x.csv'": "COPY a.b",
    "COPY a.b TO 'x.csv'": "COPY undefined",
    "TRUNCATE TABLE a.b": "TRUNCATE a.b",
  };
  for (const [sql, expected] of Object.entries(cases)) {
    expect(
      parseStatements([sql]).map(({ verb, target }) => `${verb} ${target}`),
      sql,
    ).toEqual([expected]);
  }
});

test("every kind of statement means what it does in DuckDB", async () => {
  const project = new PlainProject({
    "all.sqlx": operation(`
      BEGIN TRANSACTION;
      CREATE TABLE a.t AS SELECT i AS id, 'v' || i AS v, TIMESTAMP '2024-01-01 10:00:00' AS seen FROM range(1, 7) AS r(i);
      INSERT INTO A.T BY NAME SELECT MAX(id) + 1 AS id FROM a.t;
      WITH doomed AS (SELECT 1 AS id) DELETE FROM a.t WHERE id IN (SELECT id FROM doomed);
      DELETE a.t AS x WHERE x.id = 2;
      DELETE FROM a.t USING (SELECT 3 AS id) AS s WHERE t.id = s.id;
      INSERT INTO a.t (id) VALUES (6), (8);
      DELETE FROM a.t WHERE rowid NOT IN (SELECT MIN(rowid) FROM a.t GROUP BY id);
      DELETE FROM a.t WHERE a.t.id = 8;
      UPDATE a.t SET v = 'it\\'s; new', seen = seen + INTERVAL 1 HOUR WHERE id = 4;
      MERGE a.t USING (SELECT 5 AS id) AS s ON t.id = s.id WHEN MATCHED THEN DELETE;
      ALTER TABLE a.t ADD COLUMN n INT DEFAULT 9;
      ALTER TABLE a.t RENAME COLUMN v TO w;
      ALTER TABLE IF EXISTS a.absent ADD COLUMN n INT;
      CREATE INDEX by_id ON a.t (id);
      CREATE VIEW a.v (k) AS SELECT id FROM a.t;
      CREATE TABLE bare AS FROM a.v;
      CREATE TEMP TABLE bare AS SELECT 0 AS k;
      DELETE FROM bare;
      CREATE TABLE a.emptied AS FROM a.v;
      TRUNCATE a.emptied;
      COMMIT`),
  });
  await project.run();
  expect(await project.lines("from a.t order by id")).toEqual([
    "4|it's; new|2024-01-01 11:00:00|9",
    "6|v6|2024-01-01 10:00:00|9",
    "7|null|null|9",
  ]);
  const counts = ["a.v", "main.bare", "a.emptied"].map((name) => `(select count(k) from ${name})`);
  expect(await project.lines(`select ${counts.join(", ")}`)).toEqual(["3|3|0"]);
  expect(await project.failure()).toBe("definitions/all.sqlx, line 4: CREATE TABLE: a.t already exists.");
});

test("keys and defaults hold in later runs, and a restore brings back a macro", async () => {
  const script = (statement: string, factor: number) => ({
    "o.sqlx": operation(`
      CREATE OR REPLACE MACRO scaled(x) AS x * ${factor};
      CREATE TABLE IF NOT EXISTS a.t (id INT PRIMARY KEY, n INT DEFAULT 1 CHECK (n < 10));
      CREATE OR REPLACE VIEW a.v AS SELECT id, scaled(n) AS n FROM a.t; ${statement}`),
  });
  const upsert = "INSERT INTO a.t (id) VALUES (1) ON CONFLICT DO UPDATE SET n = n + 1";
  const project = new PlainProject(script(upsert, 10));
  await project.run();
  await project.edit(script(upsert, 100)).run();
  expect(await project.lines("from a.v")).toEqual(["1|200"]);
  expect(await project.edit(script("INSERT INTO a.t VALUES (2, 10)", 100)).failure()).toContain(
    "CHECK constraint",
  );
  await restore(project.lake, 1);
  expect(await project.lines("from a.v")).toEqual(["1|10"]);
});

test("an operation finds a model's table fresh in every run, as it would in Dataform", async () => {
  const project = new PlainProject({
    "t.sqlx": table("SELECT 1 AS n"),
    "bump.sqlx": operation("UPDATE ${ref('t')} SET n = n + 1"),
    "later.sqlx": table("SELECT n FROM ${ref('t')}", 'dependencies: ["bump"]'),
  });
  await project.run();
  expect((await project.run()).status).toBe("unchanged");
  expect(await project.lines("from d.t, d.later")).toEqual(["2|2"]);
  await project.edit({ "bump.sqlx": operation("SELECT 1") }).run();
  expect(await project.lines("from d.t, d.later")).toEqual(["1|1"]);
});

test("a large table that an operation leaves as it was is not written again, nor is what reads it", async () => {
  const project = new PlainProject({
    "big.sqlx": operation(
      "CREATE OR REPLACE TABLE ${self()} AS FROM range(260000) AS r(i); UPDATE ${self()} SET i = i WHERE i < 5",
      "hasOutput: true",
    ),
    "copy.sqlx": table("FROM ${ref('big')}"),
  });
  await project.run();
  const before = dataFiles(project.lake);
  await project.run();
  expect(dataFiles(project.lake)).toEqual(before);
});

test("models that write to one log lose none of each other's rows, and write in every run", async () => {
  const logged = table(
    "SELECT 1 AS n\npost_operations { INSERT INTO a.log VALUES ('${name()}') }",
    'dependencies: ["log"]',
  );
  const project = new PlainProject({
    "log.sqlx": operation("CREATE TABLE IF NOT EXISTS a.log (model STRING)"),
    ...Object.fromEntries(["x", "y", "z"].map((name) => [`${name}.sqlx`, logged])),
  });
  await project.run();
  await project.run();
  expect(await project.lines("select model, count(*) from a.log group by 1 order by 1")).toEqual([
    "x|2",
    "y|2",
    "z|2",
  ]);
});

test("a statement that cannot be done names its file and the cause", async () => {
  const project = new PlainProject({});
  const cases = {
    "DELETE FROM control.runs": "DELETE on control.runs is not supported",
    "DROP TABLE a.absent": "the lake has no a.absent",
    "CREATE TABLE a.t AS SELECT 1 AS n; SELECT * FROM a.t; DROP TABLE a.t; SELECT * FROM a.t":
      "t does not exist",
    "CREATE VIEW a.v AS SELECT 1 AS n; CREATE OR REPLACE VIEW a.v AS FROM a.v": "a.v reads itself",
    'CREATE TABLE "a/b".t AS SELECT 1 AS n': "cannot name a table",
    "DECLARE x INT64 DEFAULT 1": "DECLARE is not supported on DuckDB",
  };
  for (const [sql, cause] of Object.entries(cases)) {
    const message = await project.edit({ "o.sqlx": operation(sql) }).failure();
    expect(message, sql).toContain(cause);
    expect(message, sql).toMatch(/^definitions\/o\.sqlx, line 2: /);
  }
});

test("incremental strategies, filters and schema changes are Dataform's", async () => {
  const rows = "${dataform.projectConfig.vars.rows}";
  const incremental = (config: string) => sqlx(`type: "incremental", ${config}`, rows);
  const project = new PlainProject({
    "overwritten.sqlx": incremental(
      'incrementalStrategy: "INSERT_OVERWRITE", bigquery: { partitionBy: "day" }',
    ),
    "filtered.sqlx": incremental('uniqueKey: ["id"], bigquery: { updatePartitionFilter: "day > 1" }'),
    "predicated.sqlx": incremental(
      'uniqueKey: ["id"], incrementalPredicates: ["DATAFORM_DEST.day < DATAFORM_SOURCE.day"]',
    ),
    "extended.sqlx": incremental('uniqueKey: ["id"], onSchemaChange: "EXTEND"'),
    "synchronized.sqlx": incremental('uniqueKey: ["id"], onSchemaChange: "SYNCHRONIZE"'),
    "strict.sqlx": incremental('onSchemaChange: "FAIL"'),
  });
  const given = (sql: string, ...actions: string[]) => ({ compile: { vars: { rows: sql } }, actions });
  const contents = (name: string) => project.lines(`from d.${name} order by all`);
  await project.run(given("FROM (VALUES (1, 1), (2, 2), (3, 2)) AS v(id, day)"));

  const wider = "FROM (VALUES (1, 2, 'x'), (2, 2, 'y')) AS v(id, day, note)";
  expect(await project.failure(given(wider, "strict"))).toContain("differ in note");
  await project.run(given(wider, "overwritten", "filtered", "predicated", "extended"));
  expect(await contents("overwritten")).toEqual(["1|1", "1|2", "2|2"]);
  expect(await contents("filtered")).toEqual(["1|1", "1|2", "2|2", "3|2"]);
  expect(await contents("predicated")).toEqual(["1|2", "2|2", "2|2", "3|2"]);
  expect(await contents("extended")).toEqual(["1|2|x", "2|2|y", "3|2|null"]);
  await project.run(given("SELECT 3 AS id, 'z' AS note", "synchronized"));
  expect(await contents("synchronized")).toEqual(["1|null", "2|null", "3|z"]);
});
