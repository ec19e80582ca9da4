// `npm run bench:against -- DIR`: this Decant beside another that is built in DIR, each with its own models.
import { strictEqual } from "node:assert";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { HOME } from "../src/home";
import type { RunResult } from "../src/run/result";
import { measure, type Command } from "./compare/measure";
import { Scoreboard } from "./compare/scoreboard";
import { emptyFolder, generated, resavedSales } from "./compare/workbench";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rows: { type: "string", default: "5000000" }, repeats: { type: "string", default: "3" } },
});
const [rows, repeats] = [Number(values.rows), Number(values.repeats)];
const SMALL_ROWS = 16_151;
/** A run of a second or less is repeated this many times more. */
const QUICK_REPEATS = 4;

async function main(other: string): Promise<void> {
  const homes = Object.entries({ this: HOME, other: resolve(other) });
  const run = (home: string, landing: string, lake: string, ...flags: string[]): Command => ({
    argv: [
      process.execPath,
      join(home, "bin", "decant.mjs"),
      "run",
      home,
      "--json",
      "--landing",
      landing,
      "--lake",
      lake,
      ...flags,
    ],
  });
  const [small, large] = [await generated("beverage", SMALL_ROWS), await generated("beverage", rows)];
  const csv = (await resavedSales(rows, "csv")).landing;
  const board = new Scoreboard();
  const time = async (leg: string, command: Command, status: RunResult["status"]): Promise<void> =>
    strictEqual((JSON.parse((await board.time(leg, command)).stdout) as RunResult).status, status);

  // The first run compiles the project.
  for (const [name, home] of homes) await measure(run(home, small, emptyFolder(name)));
  for (let round = 0; round < repeats; round++) {
    for (let quick = 0; quick < QUICK_REPEATS; quick++) {
      for (const [name, home] of homes) {
        const command = run(home, small, emptyFolder(name));
        await time(`small: ${name}`, command, "published");
        await time(`nothing new: ${name}`, command, "unchanged");
      }
    }
    for (const [name, home] of homes) {
      await time(
        `regular CSV: ${name}`,
        run(home, csv, emptyFolder(name), "--actions", "beverage_bronze.sales"),
        "published",
      );
    }
    for (const [name, home] of homes)
      await time(`large: ${name}`, run(home, large, emptyFolder(name)), "published");
  }
  for (const leg of ["small", "nothing new", "regular CSV", "large"])
    board.target(
      `${leg}: this ÷ other`,
      board.seconds(`${leg}: this`) / board.seconds(`${leg}: other`),
      "at most",
      1.1,
    );
  console.log(String(board));
}

if (!positionals[0]) throw new Error("Name the folder of another Decant, after `npm run build` there.");
void main(positionals[0]);
