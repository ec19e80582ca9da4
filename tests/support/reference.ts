import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect } from "vitest";
import { succeed } from "./cli";

/** The folder with the real files, in data/, and their right tables, in expected/. */
export const REFERENCE = process.env.DECANT_REFERENCE ? resolve(process.env.DECANT_REFERENCE) : "";

/** A suite that needs the reference files. */
export function describeWithReference(title: string, suite: () => void): void {
  if (REFERENCE) return void describe(title, suite);
  console.warn(`Skipped, because DECANT_REFERENCE is not set: ${title}`);
  describe.skip(title, suite);
}

/** Compares each of a domain's expected tables with what `dataform query --format csv` prints, as text. */
export async function expectReferenceTables(
  lake: string,
  domain: string,
  ignore: string[] = [],
): Promise<void> {
  const files = readdirSync(join(REFERENCE, "expected", domain));
  expect(files.length).toBeGreaterThan(0);
  const linesOf = (csv: string) => csv.trimEnd().split(/\r?\n/);
  for (const file of files) {
    const expected = linesOf(readFileSync(join(REFERENCE, "expected", domain, file), "utf8"));
    const header = expected[0]!.split(",");
    const compared = (lines: string[]) =>
      lines
        .map((line) =>
          line
            .split(",")
            .filter((_, index) => !ignore.includes(header[index]!))
            .join(","),
        )
        .sort();
    const sql = `select ${header.join(", ")} from ${domain}_gold.${file.replace(".csv", "")}`;
    const { stdout } = await succeed("query", sql, "--lake", lake, "--format", "csv");
    expect(compared(linesOf(stdout)), file).toEqual(compared(expected));
  }
}
