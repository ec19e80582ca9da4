// Short histories with known results. Each is one source, so that a few runs of one project play them all.
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { zip } from "../intake/archives";
import { writeFiles, type Files } from "../support/files";
import { contractOf, csv, HEADER } from "./shop";

export interface Case {
  title: string;
  settings?: string;
  /** What changes in the source's folder before each run. */
  steps: Files[];
  /** The contract's settings from the second run on. */
  edited?: string;
  /** Silver, as `id amount source_file`. */
  silver?: string[];
  /** Or else bronze, as each file and its row count. */
  bronze?: string[];
  /** The warnings of all its runs. */
  warnings?: RegExp[];
  notice?: RegExp;
}

export const RUNS = 3;

const [A, B] = [csv("1,1"), csv("1,2")];
const hundred = (first = 0, last = "99,99"): string =>
  csv(...Array.from({ length: 99 }, (_, index) => `${first + index},${index}`), last);
const [HUNDRED, CORRECTED] = [hundred(), hundred(0, "99,0")];
const NO_SHARED_ROW = /shares no row with its last version.*deliveries: append.*dataform restore 1/;

export const CASES: Record<string, Case> = {
  numbers: {
    title: "week10 is later than week9",
    steps: [{ "week9.csv": csv("1,9"), "week10.csv": csv("1,10") }],
    silver: ["1 10 week10.csv"],
  },
  download: {
    title: "x (1).csv is later than x.csv",
    steps: [{ "x.csv": A }, { "x (1).csv": B }],
    silver: ["1 2 x (1).csv"],
  },
  letters: {
    title: "letter case plays no part in a file's rank",
    steps: [{ "sales_01.csv": A }, { "Sales_02.csv": B }],
    silver: ["1 2 Sales_02.csv"],
  },
  folders: {
    title: "the folder breaks a tie, by its numbers",
    steps: [{ "w9/x.csv": A, "w10/x.csv": B }],
    silver: ["1 2 w10/x.csv"],
  },
  months: {
    title: "a new file that loses rows to an older one is named, with the setting that settles it",
    steps: [{ "sales_jan.csv": A }, { "sales_feb.csv": B }],
    silver: ["1 1 sales_jan.csv"],
    warnings: [/sales_feb.csv lost 1 of its rows.*older months\/sales_jan.csv.*order: modified.*months.yaml/],
  },
  timed: {
    title: "with order: modified the newer file wins, and touching the older changes nothing",
    settings: "order: modified",
    steps: [{ "sales_jan.csv": A }, { "sales_feb.csv": B }, { "sales_jan.csv": A }],
    silver: ["1 2 sales_feb.csv"],
  },
  advised: {
    title: "setting order: modified later reaches files that have been archived since",
    steps: [{ "sales_jan.csv": A }, { "sales_jan.csv": null, "sales_feb.csv": B }],
    edited: "order: modified",
    silver: ["1 2 sales_feb.csv"],
  },
  again: {
    title: "equal content later in a series is a delivery",
    steps: [{ "p_01.csv": A }, { "p_02.csv": B }, { "p_03.csv": A }],
    silver: ["1 1 p_03.csv"],
  },
  copied: {
    title: "equal content under another name is a copy",
    steps: [{ "p_01.csv": A }, { "p_02.csv": B }, { "pz.csv": A }],
    silver: ["1 2 p_02.csv"],
    notice: /copied\/pz.csv has the same content as copied\/p_01.csv/,
  },
  fresh: {
    title: "a fresh lake tells deliveries from copies in the same way",
    steps: [
      {
        "p_01.csv": A,
        "p_02.csv": csv("1,2", "2,2"),
        "p_03.csv": csv("2,1"),
        "p_00.csv": csv("2,1"),
        "pz.csv": A,
      },
    ],
    silver: ["1 2 p_02.csv", "2 1 p_03.csv"],
  },
  tied: {
    title: "equal files that come together, on both sides of another, are named",
    steps: [{ "jan.csv": A, "mar.csv": B, "z.csv": A, "mar copy.csv": B }],
    silver: ["1 1 z.csv"],
    warnings: [/z.csv and tied\/jan.csv have the same content, and tied\/mar.csv ranks between them/],
  },
  resent: {
    title: "mending a file that was an archived one's twin by mistake keeps the archived one's rows",
    steps: [{ "p_01.csv": A }, { "p_02.csv": A }, { "p_01.csv": null, "p_02.csv": csv("2,2") }],
    silver: ["1 1 p_01.csv", "2 2 p_02.csv"],
  },
  renamed: {
    title: "a renamed file's rows take its new name and rank",
    steps: [
      { "a.csv": csv("1,1", "7,7,7"), "b.csv": B },
      { "a.csv": null, "c.csv": csv("1,1", "7,7,7") },
    ],
    silver: ["1 1 c.csv"],
    warnings: [/a.csv: 1 malformed row/],
  },
  moved: {
    title: "a file that is moved and then corrected counts once",
    steps: [{ "x.csv": HUNDRED }, { "x.csv": null, "old/x.csv": HUNDRED }, { "old/x.csv": CORRECTED }],
    bronze: ["old/x.csv 100 4851"],
  },
  zipped: {
    title: "so does an entry that is renamed in an archive",
    settings: 'pattern: "zipped/*.csv"',
    steps: [
      { "x.zip": zip([["a.csv", HUNDRED]]) },
      { "x.zip": zip([["b.csv", HUNDRED]]) },
      { "x.zip": zip([["b.csv", CORRECTED]]) },
    ],
    bronze: ["x.zip/b.csv 100 4851"],
  },
  slowly: {
    title: "and one that is copied, deleted and corrected, with runs between",
    steps: [{ "x.csv": HUNDRED, "y-copy.csv": HUNDRED }, { "x.csv": null }, { "y-copy.csv": CORRECTED }],
    bronze: ["y-copy.csv 100 4851"],
  },
  overlap: {
    title: "a new file that is mostly another's rows gets a warning that names both",
    steps: [
      { "x.csv": HUNDRED, "y.csv": hundred(500, "0,7") },
      { "x.csv": null, "x final.csv": CORRECTED },
    ],
    bronze: ["x final.csv 100 4851", "x.csv 100 4950", "y.csv 100 4858"],
    warnings: [
      /x final.csv has 100 rows, of which 99 equal rows of overlap\/x.csv.*dataform forget "overlap\/x.csv"/,
    ],
  },
  reused: {
    title: "a name that is used again for other rows keeps both, and the later wins",
    steps: [{ "export.csv": csv("1,1", "2,1") }, { "export.csv": null }, { "export.csv": B }],
    silver: ["1 2 export.csv#2", "2 1 export.csv"],
    notice: /reused\/export.csv shares no row with the earlier file of that name, so both stay/,
  },
  returned: {
    title: "a file that comes back corrected replaces its rows",
    steps: [{ "x.csv": HUNDRED }, { "x.csv": null }, { "x.csv": CORRECTED }],
    bronze: ["x.csv 100 4851"],
  },
  replaced: {
    title:
      "a changed file that shares no row with its last version replaces it, with a warning that names append",
    steps: [{ "export.csv": A }, { "export.csv": csv("2,2") }, { "export.csv": null }],
    bronze: ["export.csv 1 2"],
    warnings: [NO_SHARED_ROW],
  },
  appended: {
    title: "with deliveries: append each version is one more delivery",
    settings: "deliveries: append",
    steps: [{ "export.csv": csv("1,1", "2,1") }, { "export.csv": B }, { "export.csv": null }],
    silver: ["1 2 export.csv#2", "2 1 export.csv"],
  },
  snapshots: {
    title:
      "with deliveries: snapshot a row that the latest file lacks is deleted, and archiving deletes none",
    settings: "deliveries: snapshot",
    steps: [{ "s_1.csv": csv("1,1", "2,1") }, { "s_2.csv": B }, { "s_2.csv": null, "s_0.csv": csv("3,3") }],
    silver: ["1 2 s_2.csv"],
    warnings: [/s_0.csv is not read, as snapshots\/s_2.csv is a later snapshot.*order: modified/],
  },
  quiet: {
    title: "a new file with only its header is a quiet day",
    steps: [{ "d_1.csv": A }, { "d_2.csv": HEADER }, { "d_3.csv": HEADER }],
    silver: ["1 1 d_1.csv"],
    notice: /quiet\/d_2.csv has no rows, only its header/,
  },
  parts: {
    title: "a folder of parts is one file, which its next writing replaces",
    settings: 'pattern: "parts/orders*"',
    steps: [
      {
        "orders.csv/part-00000-a.csv": A,
        "orders.csv/part-00001-a.csv": csv("2,2"),
        "orders.csv/_SUCCESS": "",
        "orders.csv/.part-00000-a.csv.crc": "x",
      },
      {
        "orders.csv/part-00000-a.csv": null,
        "orders.csv/part-00001-a.csv": null,
        "orders.csv/part-00000-b.csv": A,
        "orders.csv/part-00001-b.csv": "",
        "orders.csv/part-00002-b.csv": csv("3,3"),
      },
    ],
    silver: ["1 1 orders.csv", "3 3 orders.csv"],
  },
  partitions: {
    title: "a partition's folder gives its column its value",
    settings: 'pattern: "partitions/orders"',
    steps: [{ "orders/id=a%2Fb/part-00000.csv": "amount\n1\n", "orders/id=c/part-00000.csv": "amount\n1\n" }],
    silver: ["a/b 1 orders", "c 1 orders"],
  },
  column: {
    title: "a renamed column keeps the values of an archived file's rows",
    settings: "columns: { id: text, Valor: { type: integer, name: value }, amount: { optional: true } }",
    steps: [{ "a.csv": "id,Valor\n1,5\n" }, { "a.csv": null, "b.csv": "id,Valor\n2,6\n" }],
    edited: "columns: { id: text, Valor: { type: integer, name: amount } }",
    bronze: ["a.csv 1 5", "b.csv 1 6"],
  },
};

/** Makes these cases' changes for one run. Each run's files are an hour newer than the last's. */
export function playStep(cases: Record<string, Case>, run: number, project: string, landing: string): void {
  for (const [source, { steps, edited }] of Object.entries(cases)) {
    if (edited && run === 1)
      writeFiles(project, { [`definitions/shop/bronze/${source}.yaml`]: contractOf(source, edited) });
    writeFiles(join(landing, source), steps[run] ?? {});
    const time = 1_700_000_000 + run * 3600;
    for (const [name, content] of Object.entries(steps[run] ?? {})) {
      if (content !== null) utimesSync(join(landing, source, name), time, time);
    }
  }
}

/** A query for each case's source, and a line of its `silver` or `bronze`. */
export function outcomesSql(cases: Record<string, Case>): string {
  const queries = Object.entries(cases).map(([source, { silver }]) => {
    const file = `replace(source_file, '${source}/', '')`;
    return silver
      ? `SELECT '${source}' AS source, concat_ws(' ', id, amount, ${file}) AS line FROM shop_silver.${source}`
      : `SELECT '${source}' AS source, concat_ws(' ', ${file}, COUNT(*), SUM(CAST(amount AS INT))) AS line FROM shop_bronze.${source} GROUP BY source_file`;
  });
  return `${queries.join(" UNION ALL ")} ORDER BY line`;
}

/** The project's settings for each source, and the silver models that it does without. */
export function sourcesOf(cases: Record<string, Case>): [Record<string, string>, string[]] {
  const entries = Object.entries(cases);
  return [
    Object.fromEntries(entries.map(([source, { settings = "" }]) => [source, settings])),
    entries.flatMap(([source, { silver }]) => (silver ? [] : source)),
  ];
}
