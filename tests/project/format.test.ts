import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectFiles } from "../../src/compile/files";
import { dataform, succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";

const SETTINGS = { "workflow_settings.yaml": "defaultDataset: d\n" };

const UNTIDY = `post_operations { grant x -- why
  ---
  select '}' }
select a,   /* two
     lines */ b, """kept
   as is""", 'it\\'s \${ x( "'" ) }', \${when(a, {b:1,c:\`\${d}\`})} from t -- config { no }
js {const x=[1,2].map(n=>n) // }
}
config {type:"table"}
`;

const contentsOf = (folder: string) =>
  Object.fromEntries(projectFiles(folder).map((file) => [file, readFileSync(join(folder, file), "utf8")]));

test("format writes what the stock command line writes, for every file that Decant ships", async () => {
  const [ours = "", stock = ""] = [1, 2].map(() => {
    const folder = temporaryFolder({
      ...SETTINGS,
      "definitions/untidy.sqlx": UNTIDY,
      "definitions/windows.sqlx": 'config {\r\ntype:"view"}\r\n-- note\r\nselect 1\r\n',
    });
    cpSync("includes", join(folder, "includes"), { recursive: true });
    for (const [index, from] of [
      "definitions",
      "assertions",
      "tests/fixtures/dataform-shop/definitions",
    ].entries())
      cpSync(from, join(folder, "definitions", String(index)), { recursive: true });
    return folder;
  });
  await succeed("format", ours);
  expect(spawnSync(process.execPath, ["node_modules/@dataform/cli/bundle.js", "format", stock]).status).toBe(
    0,
  );
  expect(contentsOf(ours)).toEqual(contentsOf(stock));
  expect(contentsOf(ours)[join("definitions", "untidy.sqlx")]).toMatch(/^js \{/);
});

test("--check changes nothing, --actions chooses files, and a string is never altered", async () => {
  const files = {
    "definitions/a.sqlx": "select 1",
    "definitions/b.sqlx": "select 2",
    "definitions/dollars.sqlx": "select $$a   b$$",
    "definitions/lines.sqlx": "select 'a\n      b'",
  };
  const folder = temporaryFolder({ ...SETTINGS, ...files });
  const checked = await dataform("format", folder, "--check", "--actions", "definitions/{a,b}.*");
  expect([checked.status, checked.stdout]).toEqual([
    1,
    "Needs formatting: definitions/a.sqlx\nNeeds formatting: definitions/b.sqlx\n",
  ]);
  expect(contentsOf(folder)).toMatchObject(files);

  const { status, stderr } = await dataform(
    "format",
    folder,
    "--actions",
    "**/a.sqlx,definitions/?????*.sqlx",
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/2 files could not be formatted.*\n.*dollars.sqlx: .*\n.*lines.sqlx: /);
  expect(contentsOf(folder)).toMatchObject({ ...files, "definitions/a.sqlx": "SELECT\n  1\n" });
  await succeed("format", folder, "--check", "--actions", "definitions/a.sqlx");
});
