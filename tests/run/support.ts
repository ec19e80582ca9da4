import type { RunResult } from "../../src/run/result";
import { succeed } from "../support/cli";
import { projectWith, type Files } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

/** A run through the real command line, which must succeed. */
export async function runCli(house: Lakehouse, ...flags: string[]) {
  const { stdout, stderr } = await succeed("run", house.project, "--lake", house.lake, "--json", ...flags);
  const result: RunResult = JSON.parse(stdout);
  const reasons = Object.fromEntries(result.actions.map(({ name, reason }) => [name, reason]));
  return { ...result, reasons, stderr };
}

/** A project with one source, `orders*`, a silver table over it, and these files. */
export function shopWith(files: Files, landing: Files = { "orders.csv": "id,amount\n1,10\n" }) {
  const project = projectWith({
    "definitions/orders.yaml":
      'description: Orders.\npattern: "orders*"\ncolumns: { id: text, amount: text }\n',
    "definitions/bronze.sqlx": `config { type: "incremental", ...model("shop_bronze.orders", { contract: "orders.yaml" }) }
      SELECT * FROM \${ref("shop_landing", "orders")}`,
    "definitions/silver.sqlx": `config { type: "table", ...model("shop_silver.orders", { drop: { has_id: "id IS NOT NULL" } }) }
      SELECT id, amount, source_file, source_row FROM \${ref("shop_bronze", "orders")}`,
    ...files,
  });
  return new Lakehouse(landing, project);
}
