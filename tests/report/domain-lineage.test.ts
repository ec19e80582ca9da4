import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import type { Action } from "../../src/compile/action";
import { compileProject, type Project } from "../../src/compile/project";
import { qualified, toDuckDb } from "../../src/engines/duckdb/spelling";
import { HOME } from "../../src/home";
import { sideOf, type ColumnGraph } from "../../src/inspect/lineage/columns/graph";
import { traceColumns } from "../../src/inspect/lineage/columns/project";
import { readLake } from "../../src/inspect/reader";
import { Lakehouse } from "../support/lakehouse";
import { digests, disturbed, fedBy } from "./oracle";

const house = new Lakehouse();
let project: Project;
let graph: ColumnGraph;

beforeAll(async () => {
  await house.run({ landing: join(HOME, "seeds"), tags: ["bronze"] });
  project = await compileProject(HOME);
  graph = await readLake({ lake: house.lake }, ({ duckDb }) => traceColumns(duckDb, project.actions, []));
});

test("every gold column comes from landing headers or a generator, with nothing left untraced", () => {
  const gold = [...graph.keys()].filter(
    (node) => graph[node].kind === "column" && /_gold\./.test(graph[node].table),
  );
  expect(gold.length).toBeGreaterThan(300);
  for (const node of gold) {
    const { direct, next, untraced } = sideOf(graph, node, "upstream");
    const ends = direct.filter((each) => next(each).length === 0).map((each) => graph[each].kind);
    const name = `${graph[node].table}.${graph[node].name}`;
    expect(ends.length, name).toBeGreaterThan(0);
    expect([...ends.filter((kind) => kind !== "header" && kind !== "generator"), ...untraced], name).toEqual(
      [],
    );
  }
});

test.each([
  ["beverage_gold.top3.ttlvolume", ["$ Volume"]],
  ["beverage_gold.top3.tpgroup", ["TRADE_GROUP_DESC"]],
  ["beverage_gold.sales_time.dsholiday", []],
  ["olist_gold.fct_sales.payment_value", ["freight_value", "payment_value", "price"]],
])("the value of %s comes from just %j", (name, headers) => {
  const start = graph.findIndex((node) => `${node.table}.${node.name}` === name);
  const direct = sideOf(graph, start, "upstream").direct.map((node) => graph[node]);
  expect(direct.flatMap((node) => (node.kind === "header" ? node.name : [])).sort()).toEqual(headers);
});

/** A model's rows as the runner keeps them. */
function keptBy({ script, expectations }: Action, columns: string[]): string {
  const rules = expectations.filter((each) => each.action === "drop").map((each) => `(${each.condition}\n)`);
  if (columns.includes("_outcome")) rules.push("_outcome IS NULL");
  return toDuckDb(`SELECT COLUMNS('^[^_]') FROM (${script.query}\n) WHERE ${rules.join(" AND ") || "TRUE"}`);
}

/**
 * Rules make nearly every column act on every other, which leaves little of lineage to be wrong. So the check is also
 * made of the models without them, each held to the lines that its rules kept before the change.
 */
function unscreened(action: Action): Action {
  const script = { ...action.script, query: `SELECT COLUMNS('^[^_]') FROM (${action.script.query}\n)` };
  return { ...action, script, expectations: [], incremental: undefined };
}

test.each([
  ...["beverage", "olist", "orders", "retail"].map((domain) => [domain, "held"]),
  ...["beverage", "retail"].map((domain) => [domain, "on"]),
])(
  "%s, with drop and dedupe rules %s: changing a bronze column's values changes only columns that lineage names",
  (domain, rules) =>
    readLake({ lake: house.lake }, async ({ catalog, duckDb }) => {
      const own = project.actions.filter(
        (each) => each.domain === domain && /^(table|view)$/.test(each.kind),
      );
      const graph = await traceColumns(duckDb, rules === "on" ? own : own.map(unscreened), []);
      const queries = new Map<string, string>();
      const before = new Map<string, Record<string, string>>();
      await duckDb.native("SET threads = 1");
      for (const action of own) {
        const table = qualified(action.name);
        const columns = action.source ? [] : await duckDb.columns(action.script.query);
        const sql = action.source
          ? `FROM ${toDuckDb(await catalog.temporary((await catalog.table(action.name))!))}`
          : keptBy(
              action,
              columns.map((column) => column.name),
            );
        await duckDb.native(
          `CREATE SCHEMA IF NOT EXISTS ${table.split(".")[0]}; CREATE TABLE ${table} AS ${sql}`,
        );
        before.set(action.name, await digests(duckDb, table));
        queries.set(action.name, sql);
        if (rules === "held" && !action.source) {
          const all = toDuckDb(unscreened(action).script.query);
          const kept = `"${action.name} kept"`;
          const hasLines = "source_row" in before.get(action.name)!;
          if (hasLines)
            await duckDb.native(`CREATE TABLE ${kept} AS SELECT source_file, source_row FROM ${table}`);
          queries.set(
            action.name,
            hasLines ? `FROM (${all}) SEMI JOIN ${kept} USING (source_file, source_row)` : all,
          );
          await duckDb.native(`CREATE OR REPLACE TABLE ${table} AS ${queries.get(action.name)}`);
          before.set(action.name, await digests(duckDb, table));
        }
        const traced = graph.filter((node) => node.kind === "column" && node.table === action.name);
        expect(traced.map((node) => node.name)).toEqual(Object.keys(before.get(action.name)!));
      }

      let changed = 0;
      for (const bronze of own.filter((each) => each.source)) {
        for (const { name: column } of bronze.source!.contract.columns) {
          const named = fedBy(graph, bronze.name, column);
          const isSpared = (name: string) =>
            Object.keys(before.get(name)!).some((each) => !named.has(`${name}.${each}`));
          // A model need not be run if lineage names all its columns, and all those downstream.
          const telling = new Set<string>();
          for (const { name, dependencies } of own.toReversed())
            if (isSpared(name) || telling.has(name))
              [name, ...dependencies].forEach((each) => telling.add(each));

          await duckDb.session(async (session) => {
            const replace = (name: string, sql: string) =>
              session.native(`CREATE OR REPLACE TABLE ${qualified(name)} AS ${sql}`);
            await session.native("BEGIN");
            await replace(bronze.name, disturbed(qualified(bronze.name), column));
            const touched = new Set([bronze.name]);
            for (const { name, dependencies } of own) {
              const isTelling = telling.has(name) || (rules === "held" && dependencies.includes(bronze.name));
              if (!isTelling || !dependencies.some((each) => touched.has(each))) continue;
              await replace(name, queries.get(name)!);
              for (const [each, digest] of Object.entries(await digests(session, qualified(name)))) {
                if (digest === before.get(name)![each]) continue;
                changed++;
                touched.add(name);
                expect(named, `${bronze.name}.${column}`).toContain(`${name}.${each}`);
              }
            }
            await session.native("ROLLBACK");
          });
        }
      }
      if (rules === "held") expect(changed).toBeGreaterThan(5);
    }),
  300_000,
);
