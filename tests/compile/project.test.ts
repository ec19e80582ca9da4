import { expect, it } from "vitest";
import { compileProject } from "../../src/compile/project";
import { HOME } from "../../src/home";
import { projectWith, writeFiles } from "../support/files";

const queryOf = async (project: string, vars?: Record<string, string>) =>
  (await compileProject(project, { vars })).actions.find((action) => action.kind === "table")?.script.query;

it("never serves a cached graph after a model, an include, a required file or a var has changed", async () => {
  const project = projectWith({
    "definitions/t.sqlx":
      'config { type: "table" }\nSELECT ${answer.value}, ${dataform.projectConfig.vars.n ?? 0}',
    "includes/answer.js": 'exports.value = require("../elsewhere/value.json");',
    "elsewhere/value.json": "1",
  });
  expect([await queryOf(project), await queryOf(project)]).toEqual(["SELECT 1, 0", "SELECT 1, 0"]);
  writeFiles(project, { "elsewhere/value.json": "2" });
  expect(await queryOf(project)).toBe("SELECT 2, 0");
  writeFiles(project, { "includes/answer.js": "exports.value = 3;" });
  expect([await queryOf(project), await queryOf(project, { n: "4" })]).toEqual([
    "SELECT 3, 0",
    "SELECT 3, 4",
  ]);
  writeFiles(project, {
    "definitions/t.sqlx": null,
    "definitions/u.sqlx": 'config { type: "table" }\nSELECT 5',
  });
  expect(await queryOf(project)).toBe("SELECT 5");
});

it("compiles afresh a project that reads chance or the clock", async () => {
  const project = projectWith({ "definitions/t.sqlx": 'config { type: "table" }\nSELECT ${Math.random()}' });
  expect(await queryOf(project)).not.toBe(await queryOf(project));
});

it("names the file of each error, also of one that another file requires", async () => {
  const project = projectWith({
    "definitions/a.sqlx": 'config { type: "table" }\nSELECT * FROM ${ref("nowhere")}',
    "definitions/b.js": 'require("../assertions/c.sqlx");',
    "assertions/c.sqlx": 'config { type: "assertion", colour: "red" }\nSELECT 1',
  });
  const error = await compileProject(project).catch((thrown) => thrown.message);
  expect(error).toMatch(/definitions\/a\.sqlx, line 2: .*nowhere/);
  expect(error).toMatch(/assertions\/c\.sqlx, line 1: .*colour/);
});

it("warns of an assertion whose require is commented out, as it would never run", async () => {
  const project = projectWith({
    "assertions/lost.sqlx": 'config { type: "assertion" }\nSELECT 1',
    "definitions/checks.js": '// require("../assertions/lost.sqlx");',
  });
  expect((await compileProject(project)).warnings).toEqual([expect.stringContaining("assertions/lost.sqlx")]);
});

it("refuses a var that would put anything but a number into SQL", async () => {
  const vars = { maxQuarantinedRows: "1; DROP TABLE x" };
  await expect(compileProject(projectWith({}, ["beverage"]), { vars })).rejects.toThrow(
    "maxQuarantinedRows must be a number",
  );
});

it("ships only models that have a description, never read the clock, and carry their domain and layer as tags", async () => {
  const { actions, warnings } = await compileProject(HOME);
  const models = actions.filter((action) => action.kind === "table" || action.kind === "view");
  const flawed = models.filter(
    ({ name, description, tags, volatile }) =>
      !description || volatile || !name.startsWith(`${tags[0]}_${tags[1]}.`),
  );
  expect(flawed.map((action) => action.name)).toEqual([]);
  expect(warnings).toEqual([]);
});
