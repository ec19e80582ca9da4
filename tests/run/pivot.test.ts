import { expect, it } from "vitest";
import { PlainProject, table } from "../project/support";
import { dataform } from "../support/cli";

const load = (rows: string) => ({ "load.sqlx": table(`FROM (VALUES ${rows}) AS sales(shop, day, n)`) });

it("a PIVOT that lists no values gets its columns from its rows, and a dry run does not guess them", async () => {
  const house = new PlainProject({
    ...load("('a', 'mon', 1), ('a', 'mon', 2)"),
    "wide.sqlx": table('PIVOT ${ref("load")} ON day USING SUM(n)'),
    "monday.sqlx": table('SELECT mon FROM ${ref("wide")}'),
  });
  const dryRun = () => dataform("run", house.project, "--lake", house.lake, "--dry-run");
  expect(await dryRun()).toMatchObject({ status: 0, stderr: expect.stringContaining("PIVOT") });
  await house.run();
  await house.edit(load("('a', 'mon', 4), ('a', 'tue', 5)")).run();
  expect(await house.query("from d.wide")).toEqual([{ shop: "a", mon: "4", tue: "5" }]);
  expect(await house.lines("from d.monday")).toEqual(["4"]);

  house.edit({ "wide.sqlx": table('PIVOT ${ref("load")} ON week USING SUM(n)') });
  const { status, stderr } = await dryRun();
  expect([status, stderr]).toEqual([1, expect.stringMatching(/"week" not found[^]*dry run wrote nothing/)]);
});
