// `npm start`: builds lake/ and prints the three beverage answers. Arguments go to `dataform run`.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";

const ANSWERS = {
  top3: "Which three trade groups sell most in each region?",
  sales_volume: "How much did each brand sell each month?",
  lowest_volume: "Which brand sells least in each region?",
};

/** @param {string[]} args */
function dataform(...args) {
  const { status } = spawnSync(process.execPath, ["bin/decant.mjs", ...args], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

const { values } = parseArgs({ options: { lake: { type: "string", default: "lake" } }, strict: false });
dataform("run", ...process.argv.slice(2));
for (const [view, question] of Object.entries(ANSWERS)) {
  console.log(`\n${question}\n`);
  dataform("query", `select * from beverage_gold.${view}`, "--lake", String(values.lake));
}
