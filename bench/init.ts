// `npm run bench:init`: does `init --from` take longer than twice the first run of the project that it writes?
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Scoreboard } from "./compare/scoreboard";
import { DECANT, emptyFolder, generated } from "./compare/workbench";

const { values } = parseArgs({
  options: {
    rows: { type: "string", default: "5000000" },
    repeats: { type: "string", default: "3" },
    // One wide file with no key, and nine files with keys and references.
    domains: { type: "string", default: "beverage,olist" },
  },
});
const MOST_TIMES_A_RUN = 2;

async function main(): Promise<void> {
  const board = new Scoreboard();
  for (const domain of values.domains.split(",")) {
    const landing = await generated(domain, Number(values.rows));
    const [init, run] = [`${domain}: init --from`, `${domain}: first run`];
    for (let repeat = 0; repeat < Number(values.repeats); repeat++) {
      const project = join(emptyFolder("init"), "mine");
      await board.time(init, { argv: [...DECANT, "init", project, "--from", landing] });
      await board.time(run, { argv: [...DECANT, "run", "--json"], cwd: project });
    }
    board.target(
      `${domain}: init ÷ first run`,
      board.seconds(init) / board.seconds(run),
      "at most",
      MOST_TIMES_A_RUN,
    );
  }
  console.log(String(board));
}

void main();
