// DECANT_HISTORIES=1000 DECANT_SEED=7 plays more, or other, histories.
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Lakehouse } from "../support/lakehouse";
import { fatesOf, History, SETTINGS, textOf, type File } from "./history";
import { shopWith } from "./shop";

const COUNT = Number(process.env.DECANT_HISTORIES ?? 6);
const SEED = Number(process.env.DECANT_SEED ?? 1);
const RUNS = 6;

const sourceOf = ({ mode, order }: (typeof SETTINGS)[number]): string => `${mode}_${order}`;
const project = shopWith(
  Object.fromEntries(
    SETTINGS.map((each) => [sourceOf(each), `deliveries: ${each.mode}\norder: ${each.order}`]),
  ),
);

/** Every row's place and fate, and each file's count and rank, from the lake's own tables. */
const FATES = SETTINGS.map(sourceOf).map(
  (source) => `
  SELECT '${source}', source_file || ':' || source_row || ' ' || COALESCE(b.id || ',' || b.amount || ' ', '') || COALESCE(fate, 'lost')
  FROM shop_bronze.${source} AS b FULL JOIN (
    SELECT source_file, source_row, 'kept' AS fate FROM shop_silver.${source}
    UNION ALL SELECT source_file, source_row, outcome FROM control.duplicates WHERE model = 'shop_silver.${source}'
    UNION ALL SELECT source_file, source_row, 'quarantined' FROM control.quarantine WHERE model = 'shop_silver.${source}'
    UNION ALL SELECT source_file, source_row, 'malformed' FROM control.quarantine WHERE model = 'shop_bronze.${source}'
  ) USING (source_file, source_row)
  UNION ALL SELECT '${source}', 'silver ' || id || ',' || amount FROM shop_silver.${source}
  UNION ALL SELECT '${source}', concat_ws(' ', 'file', file_rank, source_file, rows_read) FROM control.source_files WHERE source = 'shop.${source}'`,
);

function expectedOf(history: History): string[] {
  const deliveries = history.expected();
  const fates = fatesOf(deliveries);
  return [
    ...fates,
    ...fates.flatMap((fate) => (fate.endsWith(" kept") ? `silver ${fate.split(" ")[1]}` : [])),
    ...deliveries.map(({ label, rows }, index) => `file ${index + 1} ${label} ${rows.length}`),
  ].sort();
}

/** Makes the landing folder hold `now`, where it held `before`. */
function land(house: Lakehouse, before: Map<string, File>, now: Map<string, File>): void {
  for (const name of before.keys()) if (!now.has(name)) house.deliver({ [name]: null });
  for (const [name, file] of now) {
    if (before.get(name) === file) continue;
    house.deliver({ [name]: textOf(file) });
    utimesSync(join(house.landing, name), file.time, file.time);
  }
}

const lakes = Array.from({ length: Math.ceil(COUNT / SETTINGS.length) }, (_, index) => SEED + index);

test.each(lakes)(
  "after every run of a random history for each setting, every row is where the rules put it (seed %i)",
  async (seed) => {
    const house = new Lakehouse({}, project);
    const histories = SETTINGS.map(
      (each, index) => new History(each, seed * SETTINGS.length + index, `${sourceOf(each)}/`),
    );
    const folder = (): Map<string, File> => new Map(histories.flatMap(({ files }) => [...files]));
    for (let run = 0; run < RUNS; run++) {
      const before = folder();
      const forget = histories.flatMap((history) => history.advance());
      land(house, before, folder());
      await house.run({ forget });

      const rows = (await house.query(FATES.join(" UNION ALL "))).map((row) => Object.values(row));
      for (const history of histories) {
        const found = rows.flatMap(([source, line]) => (source === sourceOf(history.settings) ? line : []));
        expect(found.sort(), history.story.join("; ")).toEqual(expectedOf(history));
      }
    }
  },
);
