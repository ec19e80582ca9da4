import { afterAll, beforeAll, expect, test } from "vitest";
import type { Action } from "../../src/compile/action";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { sideOf, type ColumnGraph } from "../../src/inspect/lineage/columns/graph";
import { traceColumns } from "../../src/inspect/lineage/columns/project";
import { digests, disturbed, fedBy } from "./oracle";

const INPUTS = {
  "s.t": "SELECT range % 4 AS k, range AS a, range * 7 % 11 AS b, range * 5 % 13 AS c FROM range(24)",
  "s.u": "SELECT range % 6 AS k, range * 3 % 7 AS x, range * 10 AS y FROM range(12)",
};
const COLUMNS = { "s.t": ["k", "a", "b", "c"], "s.u": ["k", "x", "y"] };

let duckDb: DuckDb;
beforeAll(async () => void (duckDb = await DuckDb.open()));
afterAll(() => duckDb.close());

/** The lineage of statements that end with a table s.out. */
function traced(sql: string, isKnown = true): Promise<ColumnGraph> {
  const script = { before: [sql], query: "", after: [] };
  const action = { name: "s.op", kind: "operation", dependencies: Object.keys(INPUTS), writes: [], script };
  const declared = Object.keys(INPUTS).map((name) => ({
    name,
    kind: "declaration",
    dependencies: [],
    writes: [],
  }));
  const bound = new Map(
    Object.entries(isKnown ? COLUMNS : {}).map(([table, names]) => [table, names.map((name) => ({ name }))]),
  );
  const named = new Map([["s.out", sql.match(/(?<=-- has ).*/)?.[0].split(" ") ?? []]]);
  return traceColumns(duckDb, [...declared, action] as Action[], [], { bound, named });
}

/** Each column as `name=direct/indirect`, with a `?` if anything is not traced. `k` is t's, and `K` is u's. */
function summary(graph: ColumnGraph): string {
  const letters = (nodes: number[]) =>
    nodes
      .map((node) => graph[node])
      .filter(({ kind, table }) => kind === "column" && table in INPUTS)
      .map(({ table, name }) => (table === "s.u" && name === "k" ? "K" : name))
      .sort()
      .join("");
  return [...graph.keys()]
    .filter((node) => graph[node].kind === "column" && graph[node].table === "s.out")
    .map((node) => {
      const { direct, indirect, untraced } = sideOf(graph, node, "upstream");
      const mark = untraced.some((each) => !(graph[each].table in INPUTS)) ? "?" : "";
      return `${graph[node].name}=${letters(direct)}${indirect.size > 0 ? `/${letters([...indirect.keys()])}`.replace(/\/$/, "") : ""}${mark}`;
    })
    .join(" ");
}

async function outcome(sql: string, change?: [table: string, column: string]) {
  return duckDb.session(async (session) => {
    await session.native("BEGIN; CREATE SCHEMA s");
    try {
      for (const [table, query] of Object.entries(INPUTS))
        await session.native(`CREATE TABLE ${table} AS ${query}`);
      if (change) await session.native(`CREATE OR REPLACE TABLE ${change[0]} AS ${disturbed(...change)}`);
      await session.native(sql);
      return await digests(session, "s.out");
    } finally {
      await session.native("ROLLBACK");
    }
  });
}

const QUERIES = [
  ["SELECT a + b AS n, 1 AS one FROM s.t WHERE c > 3", "n=ab/c one=/c"],
  ['SELECT "A" AS "Big", S.T.B FROM S.T', "Big=a B=b"],
  ["SELECT sum(a), a + 1 FROM s.t GROUP BY 2", "sum(a)=a (a + 1)=a"],
  ["WITH t(p, q) AS (SELECT b, a FROM s.t), v AS (SELECT q AS p FROM t) FROM v", "p=a"],
  ["WITH v AS (SELECT a FROM s.t) SELECT * FROM (WITH v AS (SELECT x AS a FROM s.u) FROM v)", "a=x"],
  [
    "WITH RECURSIVE r(p, q, w, n) AS (SELECT a, b, c, 0 FROM s.t UNION ALL SELECT q, w, p, n + 1 FROM r WHERE n < 3) SELECT p, n FROM r",
    "p=abc n=",
  ],
  ["SELECT * EXCLUDE (k) REPLACE (b + c AS b) RENAME (a AS z) FROM s.t", "z=a b=bc c=c"],
  ["SELECT * EXCLUDE (t.k, a, b, c, y) FROM s.t JOIN s.u ON a = x", "k=K/ax x=x/a"],
  ["SELECT max(COLUMNS('^[ab]$')) AS \"top_\\\\0\" FROM s.t".replace("\\\\", "\\"), "top_a=a top_b=b"],
  ["SELECT COLUMNS(n -> n > 'b') + a FROM s.t", "k=ak c=ac"],
  ["SELECT COLUMNS(['c', 'a']), coalesce(*COLUMNS(* EXCLUDE (k, a))) AS z FROM s.t", "c=c a=a z=bc"],
  ["SELECT * ILIKE 'B%' FROM s.t", "b=b"],
  ["SELECT k, y FROM s.t JOIN s.u USING (k)", "k=k/K y=y/Kk"],
  ["SELECT k FROM s.t RIGHT JOIN s.u USING (k)", "k=K/k"],
  ["SELECT k, u.k AS r FROM s.t FULL JOIN s.u USING (k)", "k=Kk r=K/k"],
  ["SELECT #5 AS z FROM s.t NATURAL JOIN s.u", "z=x/Kk"],
  ["SELECT * FROM s.u ANTI JOIN s.t ON a = y", "k=K/ay x=x/ay y=y/a"],
  ["SELECT k_1 FROM (FROM s.t, s.u)", "k_1=K"],
  ["SELECT a, b FROM s.t UNION ALL SELECT x, y FROM s.u", "a=ax b=by"],
  ["SELECT a, b FROM s.t UNION SELECT x, 1 FROM s.u", "a=ax/b b=b/ax"],
  ["SELECT a, k FROM s.t UNION ALL BY NAME SELECT k, x FROM s.u", "a=a k=Kk x=x"],
  ["SELECT a FROM s.t EXCEPT SELECT x FROM s.u", "a=a/x"],
  ["SELECT a + 1 AS p, p * b AS q, c AS a, a AS r FROM s.t", "p=a q=ab a=c r=a"],
  ["SELECT b AS a FROM s.t WHERE a > 3", "a=b/a"],
  ["SELECT b AS a FROM s.t ORDER BY a LIMIT 3", "a=b"],
  ["SELECT b FROM s.t ORDER BY a DESC NULLS LAST, b LIMIT 3", "b=b/a"],
  ["SELECT c, (SELECT max(y) FROM s.u WHERE u.k = t.k AND x < b) AS m FROM s.t", "c=c m=y/Kbkx"],
  ["SELECT c FROM s.t WHERE EXISTS (SELECT y FROM s.u WHERE k = a) AND b IN (SELECT x FROM s.u)", "c=c/Kabx"],
  ["SELECT z FROM s.t, LATERAL (SELECT a + x AS z FROM s.u WHERE y > b)", "z=ax/by"],
  ["SELECT k, sum(a) FILTER (b > 2) AS n, count(*) AS m FROM s.t GROUP BY ALL", "k=k n=a/bk m=/k"],
  ["SELECT list(a ORDER BY b, a) AS l FROM s.t GROUP BY ROLLUP (k) HAVING max(c) > 1", "l=a/bck"],
  ["SELECT c, sum(a) OVER w AS n FROM s.t WINDOW w AS (PARTITION BY k ORDER BY b)", "c=c n=a/bk"],
  ["SELECT lag(a, 1, c) OVER (ORDER BY b, a) AS n FROM s.t QUALIFY rank() OVER (ORDER BY k) < 9", "n=ac/bk"],
  ["SELECT DISTINCT ON (k) a FROM s.t ORDER BY b, a", "a=a/bk"],
  ["SELECT c, unnest(range(b)) AS n FROM s.t", "c=c/b n=b"],
  ["SELECT n, i FROM s.t, unnest([a, b]) WITH ORDINALITY AS v(n, i)", "n=ab i=/ab"],
  ["SELECT v.p, v['q'] AS q, (v).p AS r FROM (SELECT {p: a, q: b} AS v FROM s.t)", "p=a q=b r=a"],
  ["SELECT unnest(v), v.* EXCLUDE (p) FROM (SELECT {p: a, q: b} AS v FROM s.t)", "p=a q=b q_1=b"],
  ["SELECT to_json(u) -> 'x' AS j FROM s.u", "j=Kxy"],
  ["SELECT list_transform([a], b -> b + c) AS l, [k * 2 FOR k IN [b] IF k > 1] AS m FROM s.t", "l=ac m=b"],
  ["SELECT a.abs() AS p, t.b.abs().sign() AS q, current_date AS d FROM s.t", "p=a q=b d="],
  ["SELECT n, v FROM range(3) AS r(n), (VALUES (1), ((SELECT max(a) FROM s.t))) AS w(v)", "n= v=a"],
  [
    "PIVOT s.t ON k IN (0, 1 AS one) USING sum(a) AS n, max(b) AS m GROUP BY c",
    "c=c 0_n=a/ck 0_m=b/ck one_n=a/ck one_m=b/ck",
  ],
  ["FROM s.u PIVOT (sum(y) FOR k IN (2 AS two))", "x=x two=y/Kx"],
  ["PIVOT s.u ON 'n' || k % 2 USING sum(y) GROUP BY x -- has n0 n1", "x=x n0=y/Kx n1=y/Kx *=y/Kx"],
  ["UNPIVOT s.t ON a, COLUMNS('b') INTO NAME n VALUE v", "k=k/ab c=c/ab n=/ab v=ab"],
  ["SELECT y FROM query_table('s.u')", "y=y"],
  ["SELECT a, function_name AS f FROM s.t, duckdb_functions() LIMIT 0", "a=a/Kbckxy? f=/Kabckxy?"],
].map(([sql, expected]) => [`CREATE TABLE s.out AS ${sql}`, expected]);

const MADE = "CREATE TABLE s.out AS SELECT k, a, b FROM s.t;";
const KEYED = "CREATE TABLE s.out (p INT UNIQUE, q INT); INSERT OR IGNORE INTO s.out SELECT a, b FROM s.t;";
const STATEMENTS = [
  [KEYED, "p=a/b q=b/a"],
  [
    `CREATE TABLE s.out (p INT UNIQUE, q INT, r INT);
      INSERT INTO s.out (p, q) SELECT y, x FROM s.u ON CONFLICT (p) DO UPDATE SET r = excluded.q`,
    "p=y q=x/y r=x/y",
  ],
  [
    "CREATE MACRO s.f(p, q := 1, r := 2) AS p + r; CREATE TABLE s.out AS SELECT s.f(a, q := b, r := c) AS n FROM s.t",
    "n=ac",
  ],
  [
    "CREATE MACRO f(p) AS (SELECT max(y) FROM s.u WHERE x = p), (p, q) AS q; CREATE TABLE s.out AS SELECT f(a) AS n, f(a, b) AS m FROM s.t",
    "n=y/ax m=b",
  ],
  [
    "CREATE MACRO g(n) AS TABLE SELECT x, y FROM s.u WHERE k > n; CREATE VIEW s.out AS SELECT y FROM g(1)",
    "y=y/K",
  ],
  ["CREATE TEMP TABLE w AS SELECT a + b AS n FROM s.t WHERE c > 1; CREATE TABLE s.out AS FROM w", "n=ab/c"],
  [
    "SET VARIABLE v = (SELECT max(x) FROM s.u); CREATE TABLE s.out AS SELECT a FROM s.t WHERE b > getvariable('v')",
    "a=a/bx",
  ],
  [
    "CREATE TABLE s.out (p INT, q INT, r INT DEFAULT 1, CHECK (r > 0)); INSERT INTO s.out (q, p) SELECT a, b FROM s.t",
    "p=b q=a r=",
  ],
  [`${MADE} INSERT INTO s.out (SELECT y, x, k FROM s.u)`, "k=ky a=ax b=Kb"],
  [`${MADE} INSERT INTO s.out BY NAME SELECT y AS b FROM s.u`, "k=k a=a b=by"],
  [
    `${MADE} UPDATE s.out AS o SET a = y, b = CASE WHEN a IS DISTINCT FROM 1 THEN 2 END FROM s.u WHERE o.k * 10 = y`,
    "k=k a=ay/k b=ab/ky",
  ],
  [`${MADE} DELETE FROM s.out USING s.u WHERE a = x`, "k=k/ax a=a/x b=b/ax"],
  [
    `${MADE} MERGE INTO s.out USING (SELECT DISTINCT y, y + 1 AS z FROM s.u) AS n ON a = y
      WHEN MATCHED AND b > 1 THEN UPDATE SET k = z WHEN NOT MATCHED THEN INSERT (b) VALUES (n.y)`,
    "k=ky/ab a=a/y b=by/a",
  ],
  [
    `${MADE} ALTER TABLE s.out RENAME COLUMN a TO z; ALTER TABLE s.out DROP k; ALTER TABLE s.out ADD COLUMN n INT; UPDATE s.out SET n = z`,
    "z=a b=b n=a",
  ],
  [`${MADE} CREATE OR REPLACE TABLE s.out AS SELECT b AS a FROM s.out`, "a=b"],
  [
    "CREATE TABLE s.stage AS SELECT c FROM s.t; CREATE TABLE s.next AS FROM s.stage; DROP TABLE s.stage; ALTER TABLE s.next RENAME TO out",
    "c=c",
  ],
];

test.each([...QUERIES, ...STATEMENTS])("%s", async (sql, expected) => {
  const graph = await traced(sql);
  expect(summary(graph)).toBe(expected);

  const before = await outcome(sql);
  const names = graph.filter((node) => node.kind === "column" && node.table === "s.out" && node.name !== "*");
  expect(names.map(({ name }) => name.toLowerCase()).sort()).toEqual(
    Object.keys(before)
      .map((name) => name.toLowerCase())
      .sort(),
  );
  for (const [table, columns] of Object.entries(COLUMNS)) {
    for (const column of columns) {
      const named = [...fedBy(graph, table, column)].map((name) => name.toLowerCase());
      const after = await outcome(sql, [table, column]);
      for (const name of Object.keys(before).filter((each) => before[each] !== after[each]))
        expect(named, `${table}.${column}`).toContain(`s.out.${name.toLowerCase()}`);
    }
  }
});

test.each([
  ["SELECT a + 1 AS n FROM (SELECT * FROM s.t) WHERE b > 1", "n=a/b"],
  ["SELECT * REPLACE (a + b AS a) FROM s.t", "a=ab b=b *=/*ab?"],
  ["SELECT t.a, x FROM s.t JOIN s.u USING (k)", "a=a/Kk x=xx/Kk?"],
  ["SELECT z FROM read_csv('elsewhere.csv', header = true)", "z=?"],
  ["SELECT nothing FROM (SELECT a FROM s.t)", "nothing=/**?"],
  ["SELECT FROM WHERE", "*=/**?"],
])(
  "where no table's columns are known, %s is traced as far as it can be, and marked",
  async (sql, expected) => {
    expect(summary(await traced(`CREATE TABLE s.out AS ${sql}`, false))).toBe(expected);
  },
);
