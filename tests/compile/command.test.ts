import { expect, test, vi } from "vitest";
import { PlainProject, sqlx, table } from "../project/support";
import { dataform, start, succeed } from "../support/cli";

const MODELS = {
  "a.sqlx": table("SELECT 1 AS n", 'tags: ["t"], assertions: { nonNull: ["n"] }'),
  "b.sqlx": sqlx('type: "view"', "FROM ${ref('a')}"),
};

test("compile --dot draws the graph as the stock command does", async () => {
  const { project } = new PlainProject(MODELS);
  expect((await succeed("compile", project, "--dot", "--json=false")).stdout.split("\n")).toEqual([
    "digraph {",
    '"d.a" [label="d.a [table]"];',
    '"d.b" [label="d.b [view]"];',
    '"checks.d_a_assertions_rowConditions" [label="checks.d_a_assertions_rowConditions"];',
    '"d.a" -> "d.b";',
    '"d.a" -> "checks.d_a_assertions_rowConditions";',
    "}",
    "",
  ]);
});

test("compile --watch compiles each edit, and outlives an error", async () => {
  const project = new PlainProject({ "a.sqlx": table("SELECT ${oops}") });
  const { child, output } = start(["compile", project.project, "--watch", "--quiet"]);
  try {
    await vi.waitFor(() => expect(output.stderr).toMatch(/a.sqlx, line 2: oops[^]*Watching/), 60_000);
    project.edit(MODELS);
    await vi.waitFor(() => expect(output.stdout).toContain("Compiled 2 actions"), 60_000);
  } finally {
    child.kill();
  }
});

test("a flag takes true or false as the stock command's do, and the last one counts", async () => {
  const project = new PlainProject({ "log.sqlx": sqlx('type: "incremental", tags: ["t"]', "SELECT 1 AS n") });
  const rowsAfter = async (...flags: string[]) => {
    await succeed("run", ...flags, project.project, "--lake", project.lake);
    return project.value("SELECT COUNT(*) FROM d.log");
  };
  await project.run();
  expect(await rowsAfter("--full-refresh", "--dry-run", "false", "--tags", "t", "--full-refresh=false")).toBe(
    "2",
  );
  expect(await rowsAfter("--full-refresh=true", "--no-dry-run")).toBe("1");
  const { status, stderr } = await dataform("run", project.project, "--full-refresh=maybe");
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining("'--full-refresh' takes true or false, not 'maybe'"),
  ]);
});
