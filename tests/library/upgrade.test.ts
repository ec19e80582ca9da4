import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { projectFiles } from "../../src/compile/files";
import { compileProject } from "../../src/compile/project";
import { HOME } from "../../src/home";
import { checksum, LIBRARY_RECORD, libraryFiles } from "../../src/scaffold/library";
import { upgrade } from "../../src/scaffold/upgrade";
import { FIRST_VERSION } from "../../src/scaffold/upgrade-first-version";
import { dataform, succeed } from "../support/cli";
import { temporaryFolder, writeFiles, type Files } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { shopWith } from "./shop";

/** The includes and the retail domain, as `init` wrote them with version 1 of the library. */
const RELEASED: Record<string, string> = JSON.parse(
  gunzipSync(readFileSync(join(HOME, "tests/fixtures/project-v1.json.gz"))).toString(),
);
const released = (files: Files = {}) => temporaryFolder({ ...RELEASED, ...files });
const read = (project: string, path: string) => readFileSync(join(project, path), "utf8");
const contents = (project: string) => projectFiles(project).map((path) => [path, read(project, path)]);

const sheet = (date: string) =>
  `nome_cliente,cidade,estado,nome_produto,categoria,fabricante,data,qtd_vendida,valor_total
Ana,Natal,RN,Café,Bebida,Serra,${date},1,10.00\n`;

test("a version 1 project keeps its behaviour until it upgrades, and then has the guards", async () => {
  const project = released();
  const files = { "dados_brutos_1.csv": sheet("2024-03-10"), "dados_brutos_2.csv": sheet("ontem") };
  const house = new Lakehouse(files, project);
  await house.run();

  const before = contents(project);
  expect((await succeed("upgrade", project, "--dry-run")).stdout).toContain("Would write includes/model.js");
  expect(contents(project)).toEqual(before);

  const { stdout, stderr } = await succeed("upgrade", project);
  expect([stdout, stderr]).toEqual([expect.stringContaining("version 2, from 1"), ""]);
  for (const [path, text] of libraryFiles(() => true)) expect(read(project, path), path).toBe(text);
  expect(read(project, "includes/retail.js")).toBe(RELEASED["includes/retail.js"]);
  expect((await upgrade(project)).changes.size).toBe(0);

  expect((await house.attempt()).error?.message).toContain("few_rows_quarantined");
  await house.deliver({ "dados_brutos_2.csv": sheet("2024-03-11") }).run();
  expect(await house.value("select sum(valor_total) from retail_gold.fato_vendas")).toBe("20.00");
});

test("every path of version 1 still gives all that it exported", async () => {
  const paths = Object.keys(FIRST_VERSION).filter((path) => /^includes\/.*\.js$/.test(path));
  const project = released({
    "definitions/exported.js": `publish("exported").query(JSON.stringify(
      ${JSON.stringify(paths)}.flatMap((path) => Object.keys(require(path)).map((name) => path + " " + name))));`,
  });
  const exported = async () =>
    JSON.parse(
      (await compileProject(project)).graph().tables.find((t) => t.target.name === "exported").query,
    );
  const before = await exported();
  expect(before.length).toBeGreaterThan(70);
  await upgrade(project);
  expect(await exported()).toEqual(expect.arrayContaining(before));
});

test("an edited file is shown and kept, with the files that use it, until the user has moved the edit", async () => {
  const path = "includes/parse/numbers.js";
  const edited = RELEASED[path].replace("brl|usd", "brl|usd|zar");
  const project = released({
    [path]: edited,
    "includes/keys.js": RELEASED["includes/keys.js"].replaceAll("\n", "\r\n"),
  });
  const { status, stderr } = await dataform("upgrade", project);
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /includes\/parse\/numbers\.js has your edits[^]*includes\/decant\/parse\/numbers\.js/,
  );
  expect(stderr).toContain("version 1 with it: includes/parse.js.");
  expect(stderr).not.toContain("keys.js");
  expect(read(project, path)).toBe(edited);
  expect(JSON.stringify((await compileProject(project)).graph())).toContain("usd|zar");
  expect(await upgrade(project)).toMatchObject({ edited: [{ path }], heldBack: ["includes/parse.js"] });

  writeFiles(project, { [path]: null });
  expect(await upgrade(project)).toMatchObject({ edited: [], heldBack: [] });
  expect(read(project, "includes/parse.js")).toContain("./decant/parse");
});

test("a later upgrade replaces old files, removes retired ones, and puts a new version beside an edited one", async () => {
  const [stale, edited, retired, mine] = ["keys", "history", "retired", "money"].map(
    (name) => `includes/decant/${name}.js`,
  );
  const current = libraryFiles();
  const record = JSON.parse(current.get(LIBRARY_RECORD));
  const older = (path: string) => `${current.get(path) ?? ""}// older\n`;
  for (const path of [stale, edited, retired]) record.files[path] = checksum(older(path));
  const project = shopWith({
    [LIBRARY_RECORD]: JSON.stringify(record),
    [stale]: older(stale),
    [retired]: older(retired),
    [edited]: `${older(edited)}// mine\n`,
    [mine]: `${current.get(mine)}// mine\n`,
  });
  expect((await upgrade(project)).edited).toEqual([{ path: edited, newVersion: `${edited}.new` }]);
  expect(read(project, stale)).toBe(current.get(stale));
  expect(existsSync(join(project, retired))).toBe(false);
  expect(read(project, `${edited}.new`)).toBe(current.get(edited));
  for (const path of [edited, mine]) expect(read(project, path)).toContain("// mine");
});

test("an upgrade that would stop a project compiling leaves it as it was", async () => {
  const project = released({
    "definitions/mine.js":
      'assert("retail_silver_vendas_few_rows_quarantined").query("SELECT 1 WHERE FALSE");',
  });
  const before = contents(project);
  await expect(upgrade(project)).rejects.toThrow(/left as it was[^]*Duplicate/);
  expect(contents(project)).toEqual(before);
});

test("a project with no library, or a later one, is refused", async () => {
  const plain = temporaryFolder({ "dataform.json": "{}", "includes/text.js": "exports.mine = 1;" });
  await expect(upgrade(plain)).rejects.toThrow("has no copy of Decant's library");
  await expect(upgrade(shopWith({ [LIBRARY_RECORD]: '{ "version": 99 }' }))).rejects.toThrow("version 99");
});
