import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readLake } from "../../src/inspect/reader";
import { PlainProject } from "../project/support";
import { writeFiles } from "../support/files";
import { NaiveExecutor } from "./model/naive";
import { isModel, sequences, toSqlx } from "./model/projects";

const numRuns = Number(process.env.DECANT_PROPERTY_RUNS ?? 20);
const seed = Number(process.env.DECANT_PROPERTY_SEED ?? 1);

const everyRow = (tables: [label: string, table: string][]) =>
  `SELECT concat_ws('|', t, id, v) AS line FROM (${tables
    .map(([label, table]) => `SELECT '${label}' AS t, id, v FROM ${table}`)
    .join(" UNION ALL ")}) ORDER BY 1`;

/** Compares every table and view, and after a success every materialized view's Delta table. */
function expectSame(project: PlainProject, naive: NaiveExecutor, succeeded: boolean) {
  return readLake({ lake: project.lake }, async ({ catalog, duckDb }) => {
    const names = await naive.names();
    expect(catalog.names().filter((name) => !name.startsWith("control."))).toEqual(names);
    if (names.length === 0) return;
    // A view of the outside file moves with it, even while runs fail.
    const copies = names.filter((name) => succeeded && catalog.hasCopy(name));
    for (const name of names) await catalog.bind(name);
    for (const name of copies) await duckDb.bindTable(`${name}_copy`, (await catalog.published(name))!);
    const tables = (suffix: string): [string, string][] => [
      ...names.map((name): [string, string] => [name, name]),
      ...copies.map((name): [string, string] => [`${name} as stored`, name + suffix]),
    ];
    const ours = await duckDb.native(everyRow(tables("_copy")));
    expect(ours.map(({ line }) => line)).toEqual((await naive.rows(everyRow(tables("")))).flat());
  });
}

it("after any edits, selections and runs, the lake holds what running every selected action every time gives", async () => {
  const counts = { sequences: 0, runs: 0, failed: 0, skipped: 0 };
  await fc.assert(
    fc.asyncProperty(sequences, async ({ nodes: first, events }) => {
      const nodes = [...first];
      const project = new PlainProject({});
      const file = join(project.landing, "outside.csv");
      const naive = await NaiveExecutor.open(join(project.landing, "naive.duckdb"));
      let day = "1";
      try {
        for (const event of [{ file: 1, disableAssertions: true } as (typeof events)[number], ...events]) {
          const { edit, selection, fullRefresh, disableAssertions } = event;
          if (edit) {
            const edited = nodes[edit.at % nodes.length]!;
            const kind = (isModel(edited) && edit.kind) || edited.kind;
            nodes[edit.at % nodes.length] = { ...edited, k: edit.k, kind };
          }
          day = String(event.day ?? day);
          if (event.file) writeFiles(project.landing, { "outside.csv": `id,v\n1,${event.file}\n` });
          project.edit(Object.fromEntries(nodes.map((_, at) => [`n${at}.sqlx`, toSqlx(nodes, at, file)])));

          const isBuilt = (await naive.names()).length > 0;
          const picks = isBuilt ? selection?.picks.map((pick) => pick % nodes.length) : undefined;
          const selected = [...nodes.keys()].filter(
            (at) => (picks?.includes(at) ?? true) && !(disableAssertions && nodes[at]!.kind === "assertion"),
          );
          const succeeded = await naive.run(nodes, selected, { day, file }, fullRefresh);
          const result = await project.attempt({
            compile: { vars: { day }, disableAssertions },
            fullRefresh,
            ...(selection?.byTag
              ? { tags: picks?.map((at) => `t${at}`) }
              : { actions: picks?.map((at) => `n${at}`) }),
          });
          expect(result.status !== "failed", result.error?.message).toBe(succeeded);
          await expectSame(project, naive, succeeded);
          counts.runs++;
          counts.failed += Number(!succeeded);
          counts.skipped += result.actions.filter((each) => each.reason.startsWith("skipped")).length;
        }
        counts.sequences++;
      } finally {
        naive.close();
        for (const folder of [project.project, project.landing, dirname(project.lake)])
          rmSync(folder, { recursive: true });
      }
    }),
    { seed, numRuns, endOnFailure: true, unbiased: true },
  );
  console.log(JSON.stringify({ seed, ...counts }));
  // The comparison would prove little if nothing were ever skipped, or if most runs failed.
  expect(counts.skipped).toBeGreaterThan(numRuns);
  expect(counts.failed).toBeLessThan(counts.runs / 3);
}, 0);
