import { beforeAll, describe, expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { describe as describeNode, sideOf, type ColumnGraph } from "../../src/inspect/lineage/columns/graph";
import { traceColumn } from "../../src/inspect/lineage/columns/trace";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

const model = (type: string, sql: string, more = "") => `config { type: "${type}"${more} }\n${sql}`;

const house = new Lakehouse(
  {},
  temporaryFolder({
    "workflow_settings.yaml": "defaultProject: p\ndefaultLocation: US\ndefaultDataset: d\n",
    "definitions/raw.sqlx": model("declaration", ""),
    "definitions/fill.sqlx": model(
      "operations",
      `CREATE MACRO d.net(gross, tax) AS gross - tax;
      CREATE TABLE d.raw (id INT, city TEXT, gross INT, tax INT);
      INSERT INTO d.raw VALUES (1, 'Oslo', 10, 2), (2, 'Rome', 20, 3)`,
    ),
    "definitions/packed.sqlx": model(
      "table",
      'SELECT id, {city: city, net: d.net(gross, tax)} AS sale FROM ${ref("raw")}',
    ),
    "definitions/unpacked.sqlx": model("view", 'SELECT unnest(sale) FROM ${ref("packed")}'),
    "definitions/wide.sqlx": model(
      "table",
      "PIVOT ${ref('raw')} ON city IN ('Oslo', 'Rome') USING sum(gross) GROUP BY id",
    ),
    "definitions/copy.sqlx": model("table", 'SELECT * FROM ${ref("wide")}'),
    "definitions/running.sqlx": model(
      "incremental",
      'SELECT id, gross ${when(incremental(), `+ tax + (SELECT max(total) FROM ${self()})`)} AS total FROM ${ref("raw")}',
      ', uniqueKey: ["id"]',
    ),
    "definitions/altered.sqlx": model(
      "table",
      'SELECT id, gross FROM ${ref("raw")}\npost_operations { ALTER TABLE ${self()} RENAME gross TO amount }',
    ),
    "definitions/outside.sqlx": model("declaration", ""),
    "definitions/reader.sqlx": model(
      "view",
      'SELECT * FROM ${ref("outside")} WHERE kept',
      ", disabled: true",
    ),
  }),
);

beforeAll(async () => void (await house.run({ landing: undefined })));

describe.each(["with", "without"])("a plain Dataform project, %s its lake", (lake) => {
  async function lineage(column: string, side: "upstream" | "downstream") {
    const at = lake === "with" ? { lake: house.lake, asOf: 1 } : undefined;
    const traced = (await traceColumn(await compileProject(house.project), [], column, at))!;
    const graph: ColumnGraph = traced.graph;
    const { direct, indirect } = sideOf(graph, traced.column, side);
    return [
      ...direct.map((node) => describeNode(graph[node])),
      ...[...indirect].map(([node, how]) => `${describeNode(graph[node])} (${how})`),
    ];
  }

  test.each([
    ["d.unpacked.net", ["d.raw.city", "d.raw.gross", "d.raw.tax", "d.packed.sale", "generated: VALUES"]],
    ["d.packed.id", ["d.raw.id", "generated: VALUES"]],
    [
      "d.copy.Oslo",
      ["d.raw.gross", "d.wide.Oslo", "generated: VALUES", "d.raw.id (grouping)", "d.raw.city (grouping)"],
    ],
    ["d.running.total", ["d.raw.gross", "d.raw.tax", "generated: VALUES", "d.raw.id (dedupe)"]],
    ["d.altered.amount", ["d.raw.gross", "generated: VALUES"]],
    [
      "d.reader.any",
      ["d.outside.any", "not traced: d.outside is made outside the project", "d.outside.kept (filter)"],
    ],
  ])("%s comes from %j", async (column, expected) => {
    expect((await lineage(column, "upstream")).sort()).toEqual(expected.toSorted());
  });

  test("a column of a table whose columns are not known feeds its namesake behind a star", async () => {
    expect(await lineage("d.outside.any", "downstream")).toContain("d.reader.any");
  });
});
