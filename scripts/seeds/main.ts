// Makes landing files, of any size: npm run seeds -- [domain…] [--rows N] [--out DIR] [--seed N] [--batch N]
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Generator } from "./generator";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    out: { type: "string", default: "seeds" },
    rows: { type: "string" },
    seed: { type: "string", default: "1" },
    batch: { type: "string", default: "0" },
  },
});

async function main(): Promise<void> {
  for (const domain of positionals.length > 0 ? positionals : readdirSync("seeds")) {
    const { default: generate } = (await import(`./${domain}`)) as { default: Generator };
    const out = join(values.out, domain);
    const rows = values.rows === undefined ? undefined : Number(values.rows);
    await generate({ out, rows, seed: Number(values.seed), batch: Number(values.batch) });
    console.log(`Wrote ${out}`);
  }
}

void main();
