import { expect, test } from "vitest";
import { dataform } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

const declared = (schema: string, name: string) =>
  `config { type: "declaration", schema: "${schema}", name: "${name}" }`;
const plainProject = (more = {}) =>
  temporaryFolder({
    "workflow_settings.yaml": "defaultProject: p\ndefaultLocation: US\ndefaultDataset: mart\n",
    "definitions/orders.sqlx": declared("raw", "orders"),
    "definitions/customers.sqlx": declared("raw", "customers"),
    "definitions/totals.sqlx": `config { type: "table" }
      SELECT full_name, SUM(total) AS total, MAX(placed) + 1 AS after
      FROM \${ref("raw", "orders")} JOIN \${ref("customers")} USING (customerID) GROUP BY 1`,
    ...more,
  });
const ORDERS = "customerID;total;placed\n007;1.200,50;13/01/2025\n007;2,25;02/02/2025\n";
const FILES = { "raw.orders.csv": ORDERS, "Customers.json": '[{ "customerID": "007", "Full name": "Ana" }]' };

test("files stand for declared tables, typed, and are read again only when they change", async () => {
  const house = new Lakehouse({ ...FILES, "other.csv": "a\n" }, plainProject());
  const planned = await dataform(
    "run",
    house.project,
    "--landing",
    house.landing,
    "--lake",
    house.lake,
    "--dry-run",
  );
  expect(planned.status, planned.stderr).toBe(0);

  expect((await house.run()).unmatchedFiles).toEqual(["other.csv"]);
  expect(await house.lines("FROM mart.totals")).toEqual(["Ana|1202.75|2025-02-03"]);
  expect((await house.run({ landing: undefined })).status).toBe("unchanged");

  const { files } = await house
    .deliver({ "raw.orders.csv": `${ORDERS}007;1;01/01/2025\n` })
    .run({ landing: undefined });
  expect(files).toMatchObject([{ file: "raw.orders.csv", rowsRead: 3 }]);
  expect(await house.value("SELECT total FROM mart.totals")).toBe("1203.75");
});

test("a guess is a warning, and a malformed record stops the run", async () => {
  const house = new Lakehouse(
    { ...FILES, "raw.orders.csv": "customerID,total,placed\n007,1,03/04/2025\n" },
    plainProject(),
  );
  expect((await house.run()).warnings.join()).toMatch(
    /raw.orders, column placed: "03\/04\/2025" could be.*day-first/,
  );
  const { error } = await house.deliver({ "raw.orders.csv": `${ORDERS}007;1\n007;1;01/01/2025\n` }).attempt();
  expect(error?.message).toMatch(/raw.orders.csv .* line 4/);
});

test("a name that two schemas have must say which", async () => {
  const project = plainProject({ "definitions/old.sqlx": declared("old", "orders") });
  const { error } = await new Lakehouse({ "orders.csv": ORDERS }, project).attempt();
  expect(error?.message).toMatch(/orders.csv could stand for (old|raw).orders or (old|raw).orders/);
});

test("no row goes, and no table goes stale, without a warning", async () => {
  const house = new Lakehouse(
    { ...FILES, "old/raw.orders.csv": `${ORDERS}007;1;01/01/2025\n` },
    plainProject(),
  );
  await house.run();
  expect(
    (await house.deliver({ "old/raw.orders.csv": null, "Customers.json": null }).run()).warnings,
  ).toEqual([
    "Customers.json is gone from the landing folder, so raw.customers stays as it was.",
    "old/raw.orders.csv is gone from the landing folder, so raw.orders loses those rows.",
  ]);
  expect(await house.value("SELECT total FROM mart.totals")).toBe("1202.75");
});
