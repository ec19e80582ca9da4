import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import type { Step } from "../../src/report/data";
import { tableDrawing, toDot, toMermaid } from "../../src/inspect/lineage/diagrams";
import { toText } from "../../src/inspect/lineage/text";
import { start } from "../support/cli";
import { Lakehouse } from "../support/lakehouse";
import { SALES, shopProject } from "./shop";

const house = new Lakehouse(
  { "2025/sales_1.csv": SALES, "sales_2.csv": "id,item,amount\n6,tea,1\n" },
  shopProject(),
);
const lineage = (...args: string[]) => start(["lineage", ...args], { cwd: house.project }).finished;

beforeAll(async () => void (await house.run()));

test("a table's lineage goes up to the files that the lake took in, and down to all that it feeds", async () => {
  const { stdout } = await lineage("shop_silver.sales", "--lake", house.lake);
  expect(stdout).toBe(`shop_silver.sales (table)

Upstream
└─ shop_bronze.sales (incremental)
   ├─ 2025/sales_1.csv (file, 7 rows)
   └─ sales_2.csv (file, 1 row)

Downstream
├─ shop_gold.sales (table)
└─ shop_gold.items (view)
`);
});

test("with no lake, patterns stand for the files, and a table's siblings are left out", async () => {
  const { stdout, stderr } = await lineage("items", "--format", "json");
  const { table, upstream, downstream, nodes } = JSON.parse(stdout);
  expect([table, upstream, downstream]).toEqual([
    "shop_gold.items",
    ["shop_silver.sales", "shop_bronze.sales", "shop_landing.sales"],
    [],
  ]);
  expect(nodes).toHaveLength(4);
  expect(nodes[0]).toMatchObject({ kind: "files", patterns: ["sales*"], files: [] });
  expect(stderr).toContain("There is no lake");
});

test("with no table, a diagram has every model and link, and no assertion", async () => {
  const { stdout } = await lineage("--format", "dot");
  expect(stdout.match(/".*" -> ".*"/g)).toEqual([
    '"shop_landing.sales" -> "shop_bronze.sales"',
    '"shop_bronze.sales" -> "shop_silver.sales"',
    '"shop_silver.sales" -> "shop_gold.sales"',
    '"shop_silver.sales" -> "shop_gold.items"',
  ]);
});

test("a name that fits several tables is refused with the choices", async () => {
  expect(await lineage("sales")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("shop_gold.sales"),
  });
});

test("a column's lineage goes up to its header and down to what it feeds, with rules as indirect", async () => {
  const { stdout } = await lineage("shop_silver.sales.amount", "--lake", house.lake);
  expect(stdout).toMatchInlineSnapshot(`
    "shop_silver.sales.amount

    Upstream
    └─ shop_bronze.sales.amount
       └─ "amount" in 2025/sales_1.csv, sales_2.csv

    Upstream, indirectly
      shop_bronze.sales
        id (dedupe, filter)
        item, source_file, source_row (dedupe)
      Headers in 2025/sales_1.csv, sales_2.csv
        id (dedupe, filter)
        item (dedupe)

    Downstream
    └─ shop_gold.sales.amount
    "
  `);
});

test("a column's lineage comes in every format, with no lake", async () => {
  const inFormat = async (format: string) => (await lineage("items.item", "--format", format)).stdout;
  const { column, upstream, nodes } = JSON.parse(await inFormat("json"));
  expect([column, upstream.direct]).toEqual([
    "shop_gold.items.item",
    ["shop_landing.sales.item", "shop_bronze.sales.item", "shop_silver.sales.item"],
  ]);
  expect(upstream.indirect).toContainEqual({ id: "shop_landing.sales.amount", how: ["dedupe", "drop rule"] });
  expect(nodes[0]).toMatchObject({ kind: "header", files: ["sales*"] });
  expect(await inFormat("dot")).toContain('"shop_silver.sales.item" -> "shop_gold.items.item";');
  expect(await inFormat("mermaid")).toContain("-. indirect .-> n0");
});

test("database.schema.table is still a table, and a column that is not there is refused with the nearest", async () => {
  expect((await lineage("db.shop_gold.items")).stdout).toMatch(/^shop_gold.items \(view\)/);
  expect((await lineage("db.shop_gold.sales.ITEM")).stdout).toMatch(/^shop_gold.sales.item\n/);
  expect(await lineage("shop_gold.sales.amuont")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("There is no column amuont in shop_gold.sales. The nearest is amount."),
  });
});

const step = (name: string, more: Partial<Step>): Step => ({
  name,
  kind: "table",
  domain: "",
  definedIn: "",
  inputs: [],
  ...more,
});
const filesNamed = (...names: string[]) =>
  tableDrawing([step("a.b", { kind: "files", files: names.map((name) => ({ name, rows: 1 })) })]);

test("whatever a file is called, Mermaid and DOT get one label that decodes to its name", () => {
  const awkward = fc.constantFrom(...'"\\<>&#;`*_[]|%\n\r é1.', "&amp;", "#35;", "\\N", "%%{", "-->");
  fc.assert(
    fc.property(fc.string({ unit: awkward, minLength: 1 }), (name) => {
      const [, mermaid] = /^flowchart LR\n {2}n0\[\/"((?:[\p{L}\d ._/]|#\d+;)*)"\/\]$/u.exec(
        toMermaid(filesNamed(name)),
      )!;
      expect(mermaid.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code))).toBe(name);
      const [, dot] = /\[label="((?:[^"\\&\n\r]|\\["\\]|&#\d+;)*)", fillcolor/.exec(toDot(filesNamed(name)))!;
      expect(dot.replace(/\\(.)|&#(\d+);/g, (_, plain, code) => plain ?? String.fromCodePoint(code))).toBe(
        name,
      );
    }),
    { seed: 7, numRuns: 300 },
  );
});

test("a source with many files is one box that says how many", () => {
  const names = Array.from({ length: 100 }, (_, index) => `f${index}`);
  expect(toMermaid(filesNamed(...names))).toContain('"f0<br>f1<br>f2<br>f3<br>and 96 more files"');
});

test("a table that many paths reach is expanded once", () => {
  const ladder = Array.from({ length: 60 }, (_, index) =>
    step(`s.t${index}`, {
      inputs: [index - 1, index - 2].filter((each) => each >= 0).map((each) => `s.t${each}`),
    }),
  );
  expect(toText(ladder, "s.t59").match(/─ /g)).toHaveLength(ladder.flatMap((each) => each.inputs).length);
});
