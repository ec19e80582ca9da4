import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { Random } from "../../scripts/seeds/random";
import type { Engine } from "../../src/engines/engine";
import { ranked } from "../../src/plan/deliveries/names";
import { includesFor } from "../includes/support";

const PIECES = [..."aBé É_-(0)1\\'.", "日", "😀", "ｚ", "007", "9", "10", "20250131", ".v2", ".zip/", "/"];
const ENDINGS = ["", ".csv", ".CSV", ".csv.gz", ".xlsx", ".csv#2", ".csv#10"];

/** The runner ranks files to choose a snapshot, and the includes to choose a row. They must never disagree. */
export function rankSuite(engine: () => Engine): void {
  test("models rank any names as the runner does", async () => {
    const { dialect } = includesFor(engine().name);
    const { LATER_FILE } = createRequire(import.meta.url)("../../includes/dedupe.js");
    const random = new Random(1);
    const name = (): string =>
      Array.from({ length: random.int(1, 4) }, () => random.pick(PIECES)).join("") + random.pick(ENDINGS);
    const labels = [...new Set(Array.from({ length: 600 }, name))];
    const files = dialect.values(
      ["source_file"],
      labels.map((label) => [label]),
    );
    const rows = await engine().query(`SELECT source_file FROM (${files}) AS files ORDER BY ${LATER_FILE}`);
    expect(rows.map((row) => row.source_file).reverse()).toEqual(
      ranked(labels.map((label) => ({ label }))).map(({ label }) => label),
    );
  });
}
