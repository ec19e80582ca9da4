import { expect, it } from "vitest";
import { readLake } from "../../src/inspect/reader";
import { restore } from "../../src/run/publish/restore";
import { PlainProject, sqlx, table } from "../project/support";

const load = (most: number, column = "n") => ({
  "load.sqlx": table(`FROM range(1, ${most} + 1) AS r(${column})`),
});
const top = (config = "materialized: true", column = "n") => ({
  "top.sqlx": sqlx(
    `type: "view", ${config}`,
    `SELECT n AS ${column} FROM \${ref("load")} ORDER BY n DESC LIMIT 2`,
  ),
});

/** What a Delta reader would see. */
const stored = ({ lake }: PlainProject) =>
  readLake({ lake }, async ({ catalog, duckDb }) => {
    const data = await catalog.published("d.top");
    if (!data) return undefined;
    await duckDb.bindTable("d.stored", data);
    return (await duckDb.native("FROM d.stored ORDER BY ALL")).map(({ n }) => n);
  });

it("a materialized view is stored with its inputs, selected or not, and stays a view", async () => {
  const house = new PlainProject({ ...load(3), ...top() });
  await house.run();
  expect(await stored(house)).toEqual(["2", "3"]);
  expect((await house.run()).status).toBe("unchanged");

  await house.edit(load(5)).run({ actions: ["load"] });
  expect(await stored(house)).toEqual(["4", "5"]);
  expect(await house.lines("from d.top")).toEqual(["5", "4"]);

  await restore(house.lake, 1);
  expect(await stored(house)).toEqual(["2", "3"]);

  expect(await house.edit(load(5, "m")).failure({ actions: ["load"] })).toContain(
    "d.top cannot be brought up to date",
  );
  await house.edit({ ...load(6), ...top("materialized: false") }).run();
  expect([await stored(house), await house.lines("from d.top")]).toEqual([undefined, ["6", "5"]]);

  await restore(house.lake, 2);
  expect(await stored(house)).toEqual(["4", "5"]);
  await house.edit({ "top.sqlx": null }).run({ prune: true });
  expect(await stored(house)).toBeUndefined();
});

it("one whose column names Delta forbids stays a plain view, with a warning", async () => {
  const house = new PlainProject({ ...load(3), ...top("materialized: true", '"two words"') });
  expect((await house.run()).warnings).toEqual([
    expect.stringMatching(/d\.top stays a plain view.*two words/),
  ]);
  expect([await stored(house), await house.lines("from d.top")]).toEqual([undefined, ["3", "2"]]);
});
