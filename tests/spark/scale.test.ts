import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SPLIT_BYTES } from "../../src/engines/spark/settings";
import { describeOnSpark, openTestSpark } from "./support/spark";

const PADDING = "é".repeat(500);

describeOnSpark("a file too large for one task", () => {
  const delimited = {
    format: "delimited",
    delimiter: ",",
    quoted: true,
    skipLines: 0,
    columns: ["line", "padding"],
  };
  test.each([
    {
      splits: 3,
      scan: { ...delimited, encoding: "utf-16le", newline: "\r\n" },
      line: (n: number) => `${n},"😀${PADDING}"\r\n`,
    },
    {
      splits: 2,
      scan: { format: "ndjson", columns: [{ name: "line", keys: ["n"] }] },
      line: (n: number) => `{"n":${n},"p":"${PADDING}"}\n`,
    },
  ])("is read by several, with the right line numbers: $scan.format", async ({ scan, line, splits }) => {
    const [engine, folder] = [await openTestSpark(), mkdtempSync(join(tmpdir(), "decant-scale-"))];
    onTestFinished(() => engine.close().finally(() => rmSync(folder, { recursive: true })));
    const path = join(folder, "large");
    const lines = Math.ceil(((splits - 0.9) * SPLIT_BYTES) / 1000);
    writeFileSync(path, Array.from({ length: lines }, (_, index) => line(index + 1)).join(""), scan.encoding);

    await engine.bindScan("landing.large", { ...scan, path });
    const sql = "SELECT line, source_row FROM `landing.large`";
    const written = await engine.write(sql, join(folder, "out"));
    expect(written.files).toHaveLength(splits);

    await engine.bindTable("bronze.large", written);
    const check =
      "SELECT count(DISTINCT source_row) AS lines, count_if(line <> source_row) AS wrong FROM `bronze.large`";
    expect(await engine.query(check)).toEqual([{ lines: String(lines), wrong: "0" }]);
  });
});
