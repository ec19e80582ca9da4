import { expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { projectWith, temporaryFolder, type Files } from "../support/files";

const SETTINGS = { "workflow_settings.yaml": "defaultDataset: d\n" };
const lines = (...all: string[]) => `${all.join("\n")}\n`;
const model = (...body: string[]) => lines("config {", '  type: "table"', "}", "", ...body);

/** Each error, without the excerpt below it. */
async function errorsOf(folder: string): Promise<string[]> {
  const message: string = await compileProject(folder).then(
    () => "",
    (error) => error.message,
  );
  return message.split("\n").filter((line) => /^(definitions|includes|assertions)\//.test(line));
}
const errorsIn = (files: Files) => errorsOf(temporaryFolder({ ...SETTINGS, ...files }));

test("each error has its own file, its line and the name that was meant", async () => {
  const cases: Record<string, [source: string, expected: RegExp]> = {
    ref: [
      model("-- reads ordrs", "SELECT *", 'FROM ${ref("ordrs")}'),
      /line 7: .*"ordrs".*Did you mean "d.orders"/,
    ],
    schema: [
      model("SELECT *", 'FROM ${ref("dd", "orders")}'),
      /line 6: .*"dd.orders".*Did you mean "d.orders"/,
    ],
    dependency: [
      lines("config {", '  type: "table",', '  dependencies: ["ordrs"]', "}", "SELECT 1"),
      /line 3: .*Did you mean "d.orders"/,
    ],
    key: [
      lines("config {", '  type: "table",', '  descripton: "x"', "}", "SELECT 1"),
      /line 3: .*Did you mean "description"/,
    ],
    type: [
      lines("config {", '  tags: ["a"],', '  type: "tabel"', "}", "SELECT 1"),
      /line 3: .*Did you mean "table"/,
    ],
    comma: [
      lines("config {", '  type: "table"', '  tags: ["a"]', "}", "SELECT 1"),
      /line 3: Unexpected identifier/,
    ],
    name: [
      model("SELECT", "  1,", "  ${mony.cents('a')}"),
      /line 7: mony is not defined. Did you mean "money"/,
    ],
    member: [
      model("SELECT", "  ${money.cents('a')},", "  ${money.cnets('a')}"),
      /line 7: .*not a function. Did you mean "cents"/,
    ],
    block: [
      model("js {", "  const rate = 2;", "  const twice = rat * 2;", "}", "SELECT ${twice}"),
      /line 7: rat is not defined. Did you mean "rate"/,
    ],
    syntax: [model("SELECT", "  ${1 +* 2} AS n"), /line 6: Unexpected token/],
    inside: [model("SELECT", "  ${money.cents()}"), /line 6: .*\(in includes\/money.js, line 2\)/],
    operation: [
      model("SELECT 1", "post_operations {", "  DROP TABLE ${slef()}", "}"),
      /line 7: slef is not defined. Did you mean "self"/,
    ],
    semicolon: [model("SELECT", "1;"), /line 6: Semi-colons/],
    thrown: [model("js {", '  throw "no";', "}", "SELECT 1"), /: no$/],
  };
  const errors = await errorsIn({
    "includes/money.js": lines("exports.cents = (column) =>", "  column.trim();"),
    "definitions/orders.sqlx": model("SELECT 1 AS id"),
    ...Object.fromEntries(
      Object.entries(cases).map(([name, [source]]) => [`definitions/${name}.sqlx`, source]),
    ),
  });
  for (const [name, [, expected]] of Object.entries(cases)) {
    const own = errors.filter((error) => error.startsWith(`definitions/${name}.sqlx`));
    expect.soft(own, name).toEqual([expect.stringMatching(expected)]);
  }
  expect(errors).toHaveLength(Object.keys(cases).length);
});

test("a file that fails to load is the only one blamed, not those that use it or require it", async () => {
  expect(
    await errorsIn({
      "definitions/orders.sqlx": lines("config {", "  type: table", "}", "SELECT 1"),
      "definitions/total.sqlx": model('FROM ${ref("orders")}'),
      "definitions/checks.js": 'require("../assertions/sound.sqlx");',
      "assertions/sound.sqlx": lines("config {", '  type: "assertion",', '  colour: "red"', "}", "SELECT 1"),
    }),
  ).toEqual([
    expect.stringMatching(/^assertions\/sound.sqlx, line 3: .*colour/),
    expect.stringMatching(/^definitions\/orders.sqlx, line 2: table is not defined/),
  ]);
  expect(
    await errorsIn({
      "includes/money.js": lines("const a = 1;", "exports.cents = (;"),
      "definitions/total.sqlx": model("SELECT ${money.cents('a')}"),
    }),
  ).toEqual([expect.stringMatching(/^includes\/money.js, line 2: Unexpected token/)]);
});

test("a wrong call of model() is the model's error, not the library's", async () => {
  const config = (option: string, table: string) =>
    lines(
      "config {",
      '  type: "table",',
      `  ...model("shop_gold.${table}", {`,
      `    ${option}`,
      "  })",
      "}",
      "SELECT 1 AS id",
    );
  const errors = await errorsOf(
    projectWith({
      "definitions/a.sqlx": config('wran: { positive: "id > 0" }', "a"),
      "definitions/b.sqlx": config('references: { id: "dim_custmer" }', "b"),
      "definitions/c.sqlx": config("", "dim_customer"),
    }),
  );
  expect(errors).toEqual([
    expect.stringMatching(/^definitions\/a.sqlx, line 4: .*Did you mean "warn"/),
    expect.stringMatching(/^definitions\/b.sqlx, line 4: .*Did you mean "shop_gold.dim_customer"/),
  ]);
});

test("a circle of refs is named at one of them", async () => {
  const errors = await errorsIn({
    "definitions/a.sqlx": model("SELECT *", 'FROM ${ref("b")}'),
    "definitions/b.sqlx": model("SELECT *", 'FROM ${ref("a")}'),
  });
  expect(errors).toEqual([expect.stringMatching(/^definitions\/[ab].sqlx, line 6: Circular/)]);
});

test.each(["2.9.0", "^1.22.0", "~2"])(
  "a package.json that pins @dataform/core %s is refused by name",
  async (version) => {
    const pinned = (core: string) =>
      compileProject(
        temporaryFolder({
          ...SETTINGS,
          "package.json": JSON.stringify({ dependencies: { "@dataform/core": core } }),
        }),
      );
    await expect(pinned(version)).rejects.toThrow(`package.json: @dataform/core ${version} is not supported`);
    expect((await pinned(`${version} || 3.0.0`)).actions).toEqual([]);
  },
);
