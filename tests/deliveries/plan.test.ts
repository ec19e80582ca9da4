import { expect, test } from "vitest";
import { migrated } from "../../src/lake/format";
import type { Manifest } from "../../src/lake/manifest";
import type { SourceState } from "../../src/lake/sources";
import { labelsToForget } from "../../src/plan/deliveries/forget";
import { nameOf, ranked } from "../../src/plan/deliveries/names";
import { planSource, reasonFor } from "../../src/plan/deliveries/plan";
import { History, SETTINGS, textOf } from "./history";

const COUNT = Number(process.env.DECANT_HISTORIES ?? 30);

test.each(SETTINGS)(
  "with $mode and order by $order, plans follow long histories, and then rest",
  (settings) => {
    for (let seed = 1; seed <= COUNT; seed++) {
      const history = new History(settings, seed);
      let state: SourceState = { files: {}, duplicates: {} };
      for (let run = 0; run < 15; run++) {
        const forget = labelsToForget(history.advance(), state);
        // A file's text stands for its hash.
        const files = [...history.files].map(([name, file]) => ({
          name,
          hash: textOf(file),
          modified: file.time,
        }));
        const { take, next } = planSource({ ...settings, files, state, forget });
        for (const { label, hash, mayCorrect } of take) {
          const old = mayCorrect.find((each) => hash.startsWith(next.files[each]!.hash));
          if (old === undefined || nameOf(old) !== nameOf(label)) continue;
          next.files[old] = next.files[label]!;
          delete next.files[label];
        }
        state = JSON.parse(JSON.stringify(next));

        const held = ranked(
          Object.entries(state.files).map(([label, file]) => ({ label, ...file })),
          settings.order,
        );
        const story = `seed ${seed}: ${history.story.join("; ")}`;
        expect(
          held.map(({ label, hash }) => [label, hash]),
          story,
        ).toEqual(history.expected().map(({ label, rows }) => [label, textOf({ rows, time: 0 })]));
        const again = planSource({ ...settings, files, state });
        expect([reasonFor(again), again.copies, again.outdated, again.next], story).toEqual([
          undefined,
          [],
          [],
          state,
        ]);
      }
    }
  },
);

test("a format 1 lake takes the name and rank that it passed over, and knows its folder", () => {
  const taken = (hash: string) => ({ hash, rowsRead: 1, runId: 1 });
  const sales = {
    files: { "p_01.csv": taken("A"), "p_02.csv": taken("B") },
    duplicates: { "p_03.csv": "A" },
  };
  const manifest = {
    formatVersion: 1,
    landing: { path: "/in" },
    tables: {},
    views: {},
    builds: {},
    sources: { sales },
  };
  const state = migrated(manifest as unknown as Manifest).sources.sales!;
  expect(state).toMatchObject({ landing: { path: "/in" }, folder: "/in" });

  const files = [..."ABA"].map((hash, index) => ({ name: `p_0${index + 1}.csv`, hash, modified: 5 }));
  expect(planSource({ files, state })).toMatchObject({
    take: [],
    remove: [],
    rename: [{ from: "p_01.csv", label: "p_03.csv" }],
  });
  const atRest = { ...state, duplicates: {} };
  expect(planSource({ files: files.slice(0, 2), state: atRest }).next).toEqual({
    files: sales.files,
    duplicates: {},
  });
});
