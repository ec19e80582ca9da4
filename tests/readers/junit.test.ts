import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { PlainProject, sqlx, table } from "../project/support";
import { dataform } from "../support/cli";

/** Python's parser is expat, which refuses anything that is not well formed. */
const READ = `
import json, sys, xml.etree.ElementTree as tree
root = tree.parse(sys.argv[1]).getroot()
cases = {case.get("name"): [[child.tag, child.text] for child in case] for case in root.iter("testcase")}
print(json.dumps({"counts": root.attrib, "cases": cases}))`;

it("the JUnit files of run, audit and test pass a real parser, with users' text as text", async () => {
  const awkward = `]]> <b x="1">&amp; 😀`;
  const house = new PlainProject({
    "t.sqlx": table(
      `SELECT '${awkward}' || chr(1) || chr(65535) AS note`,
      'assertions: { nonNull: ["note"] }',
    ),
    "m.sqlx": table('FROM ${ref("t")}'),
    "unit.js": `test(${JSON.stringify(awkward)}).dataset("m").input("t", "SELECT '<' AS note").expect("SELECT '>' AS note")`,
  });
  const junit = async (...args: string[]) => {
    const file = join(house.landing, "junit.xml");
    await dataform(...args, "--junit", file);
    const { stdout, stderr } = spawnSync("python3", ["-c", READ, file], { encoding: "utf8" });
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  };
  const where = [house.project, "--lake", house.lake];
  expect((await junit("run", ...where)).counts).toMatchObject({ tests: "1", failures: "0" });

  house.edit({ "none.sqlx": sqlx('type: "assertion"', 'FROM ${ref("t")}') });
  for (const command of ["run", "audit"]) {
    const { counts, cases } = await junit(command, ...where);
    expect(counts).toMatchObject({ tests: "2", failures: "1", errors: "0" });
    expect(cases.none).toEqual([["failure", expect.stringContaining(awkward)]]);
  }
  expect((await junit("test", house.project)).cases[awkward]).toEqual([
    ["failure", expect.stringContaining('saw "<"')],
  ]);

  house.edit({ "none.sqlx": "config { <" });
  expect((await junit("run", ...where)).counts).toMatchObject({ tests: "1", errors: "1" });
});
