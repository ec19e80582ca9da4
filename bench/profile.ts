// `npm run bench:profile`: where the time goes in each domain's full run and its increment, and in intake of NDJSON.
import { parseArgs } from "node:util";
import { HOME } from "../src/home";
import { run } from "../src/run/run";
import { profile } from "./compare/stages";
import { beforeIncrement, emptyFolder, resavedSales } from "./compare/workbench";

const { values: flags } = parseArgs({
  options: {
    only: { type: "string", default: "beverage,retail,orders,olist,ndjson" },
    rows: { type: "string", default: "5000000" },
    items: { type: "string", default: "1000000" },
  },
});
const [rows, items] = [Number(flags.rows), Number(flags.items)];
const wanted = (work: string): boolean => flags.only.split(",").includes(work);

async function fullAndIncrement(domain: string, size: number): Promise<void> {
  const { deliverMore, ...places } = await beforeIncrement(domain, size);
  console.log(await profile(`${domain}: full run`, places));
  // Files that were linked an instant before the first run saw them are hashed once more.
  await run({ ...places, project: HOME });
  deliverMore();
  console.log(await profile(`${domain}: 1% more`, places));
}

async function main(): Promise<void> {
  // This compiles the project, and loads the runner's code.
  await run({ project: HOME, lake: emptyFolder("profile-lake"), tags: ["beverage"] });
  for (const [domain, size] of Object.entries({ beverage: rows, retail: rows, orders: items, olist: items }))
    if (wanted(domain)) await fullAndIncrement(domain, size);
  if (!wanted("ndjson")) return;
  const { landing } = await resavedSales(rows, "json");
  const lake = emptyFolder("profile-lake");
  console.log(await profile("NDJSON", { landing, lake, actions: ["beverage_bronze.sales"] }));
}

void main();
