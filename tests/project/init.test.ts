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
