import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dataform, succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";

test("init writes a project that compiles with no install, and replaces nothing", async () => {
  const folder = temporaryFolder({ "README.md": "Mine." });
  expect((await succeed("init", folder)).stdout).toContain("Kept its own README.md.");
  expect(readFileSync(join(folder, "README.md"), "utf8")).toBe("Mine.");
  expect((await succeed("compile", folder)).stdout).toContain("beverage_gold.top3");

  const other = temporaryFolder({ "definitions/mine.sqlx": "" });
  const { status, stderr } = await dataform("init", other);
  expect(status).toBe(1);
  expect(stderr).toContain("already has definitions, and init replaces nothing.");
  expect(readdirSync(other)).toEqual(["definitions"]);
});

test("a project with no unit tests passes `test`, and a run with files that it cannot use says how to use them", async () => {
  const folder = temporaryFolder({ "in/people.csv": "id\n1\n" });
  const [project, landing, lake] = ["p", "in", "lake"].map((name) => join(folder, name)) as [
    string,
    string,
    string,
  ];
  await succeed("init", project, "--empty");
  expect((await succeed("test", project)).stderr).toContain("No unit tests found.");
  for (const each of [project, "."])
    expect((await dataform("run", each, "--landing", landing, "--lake", lake)).stderr).toContain(
      "init DIR --from",
    );
});

test("init --from writes nothing for a folder with no table, or for a project inside it", async () => {
  const folder = temporaryFolder({ "in/notes.txt": "Nothing here is a table.\n" });
  const { status, stderr } = await dataform("init", join(folder, "p"), "--from", join(folder, "in"));
  expect([status, readdirSync(folder)]).toEqual([1, ["in"]]);
  expect(stderr).toContain("notes.txt has no columns");
  expect((await dataform("init", join(folder, "p"), "--from", folder)).stderr).toContain("would lie in");
});
