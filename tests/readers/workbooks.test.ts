// Public workbooks, saved by many programs, cell by cell against python-calamine.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { HOME } from "../../src/home";
import { address, type Cell } from "../../src/intake/workbook/book";
import { withBook } from "../../src/intake/workbook/open";
import { describeWithReference, REFERENCE } from "../support/reference";

const PYTHON = join(HOME, ".tools", "venv", "bin", "python");
const FOLDER = join(REFERENCE, "workbooks");
const FILES = REFERENCE ? readdirSync(FOLDER).filter((name) => !name.endsWith(".md")) : [];
const isSkipped = !process.env.CI && spawnSync(PYTHON, ["-c", "import python_calamine"]).status !== 0;
if (isSkipped) console.warn("Skipped, because python-calamine is missing. Run: npm run setup:readers");

/**
 * The one difference, with the number of such cells in each file's XML: `<t>&#xA;</t>`, `<t>  VENICE</t>`. calamine trims
 * text that lacks xml:space="preserve". By XML 1.0, section 2.10, that white space is character data all the same, and
 * bronze keeps text as it is written.
 */
const WHITE_SPACE_CELLS = { "encoded_entities.xlsx": 1, "minimal_package.xlsx": 2_093 };

/** Times are compared to the millisecond, which is all that a sheet can show. */
function comparable(type: string, value): unknown {
  if (type === "seconds") return [type, Math.round(value * 1_000) / 1_000];
  return [type, type === "moment" ? new Date(`${value}Z`).toISOString() : value];
}

function ours(cell: Cell): unknown {
  if (typeof cell !== "object") return [typeof cell === "number" ? "number" : "text", cell];
  switch (cell.kind) {
    // python-calamine gives these as empty too.
    case "error":
    case "uncalculated":
      return undefined;
    case "zero":
      return cell.cell === "" ? undefined : ours(cell.cell);
    case "code":
    case "percent":
      return ["number", cell.value];
    case "digits":
      return ["number", Number(cell.text)];
    case "boolean":
      return ["boolean", cell.text];
    case "time":
      return comparable(
        "seconds",
        cell.text.split(":").reduce((sum, part) => sum * 60 + Number(part), 0),
      );
    default:
      return comparable("moment", `${cell.text} 00:00:00`.split(" ", 2).join("T"));
  }
}

describeWithReference("public workbooks", () => {
  let theirs;
  beforeAll(() => {
    if (isSkipped) return;
    const script = join(__dirname, "read_with_calamine.py");
    theirs = JSON.parse(
      execFileSync(PYTHON, [script, ...FILES], { cwd: FOLDER, encoding: "utf8", maxBuffer: 2 ** 28 }),
    );
  });

  test.skipIf(isSkipped).each(FILES)("%s has the sheets, cells and merges that calamine finds", (file) =>
    withBook({ path: join(FOLDER, file) }, async ({ sheets }) => {
      const tabs = (some) => some.map(({ name, kind }) => [name, kind]);
      expect(tabs(sheets)).toEqual(tabs(theirs[file]));
      const [found, expected] = [{}, {}];
      for (const [index, sheet] of sheets.entries()) {
        if (sheet.kind === "chart") continue;
        const [grid, { cells, merges }] = [await sheet.read(), theirs[file][index]];
        const place = (line, column) => `${sheet.name}!${address(line, column)}`;
        for (const [line, row] of grid.rows)
          row.cells.forEach((cell, at) => (found[place(line, row.columns[at])] = ours(cell)));
        for (const [line, column, type, value] of cells)
          expected[place(line, column)] = comparable(type, value);
        // It reads no merges from .ods or .xlsb.
        if (merges)
          expect(
            grid.merges.map(({ top, left, bottom, right }) => [
              [top - 1, left],
              [bottom - 1, right],
            ]),
          ).toEqual(merges);
      }
      const padded = Object.keys(found).filter((place) => {
        const [text, other] = [found[place]?.[1], expected[place]?.[1] ?? ""];
        return typeof text === "string" && text !== other && text.trim() === other;
      });
      expect(padded).toHaveLength(WHITE_SPACE_CELLS[file] ?? 0);
      for (const place of padded) expected[place] = found[place];
      expect(found).toEqual(expected);
    }),
  );
});
