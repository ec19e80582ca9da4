// `npm run fixture:lake`: keeps a small lake of the current format in tests/fixtures, for later releases to open.
// Once a format is released, its fixture is never made again.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { gzipSync } from "node:zlib";
import { HOME } from "../src/home";
import { FORMAT_VERSION } from "../src/lake/format";
import { restore } from "../src/run/publish/restore";
import { run } from "../src/run/run";
import { digestsOf, type Fixture } from "../tests/lake/fixture";

const DOMAIN = "beverage";
const PROJECT = ["dataform.json", "includes", "definitions/control.js"];

/** A load of half the sales, a merge of the rest, then restores until the tables have passed a checkpoint. */
async function buildLake(project: string): Promise<number> {
  const lake = join(project, "lake");
  const sales = join(project, "seeds", DOMAIN, "sample_beverage_sales.csv");
  const whole = readFileSync(sales, "utf16le");
  const half = whole.slice(0, whole.indexOf("\n", whole.length / 2) + 1);
  for (const content of [half, whole]) {
    writeFileSync(sales, content, "utf16le");
    const { error } = await run({ project, lake });
    if (error) throw new Error(error.message);
  }
  let runId = 2;
  while (runId < 12) runId = (await restore(lake, runId % 2 === 0 ? 1 : 2)).manifest.runId;
  rmSync(join(lake, "_decant", "cache"), { recursive: true });
  return runId;
}

function pack(project: string): Fixture["files"] {
  const paths = readdirSync(project, { recursive: true, encoding: "utf8" })
    .filter((path) => /^(lake|seeds)\b/.test(path) && statSync(join(project, path)).isFile())
    .sort();
  return Object.fromEntries(
    paths.map((path) => {
      const content = readFileSync(join(project, path));
      if (content.includes(project) || content.includes(HOME)) throw new Error(`${path} holds a local path.`);
      return [path.replaceAll(sep, "/"), content.toString("base64")];
    }),
  );
}

async function main(): Promise<void> {
  const project = mkdtempSync(join(tmpdir(), "decant-fixture-"));
  try {
    for (const path of [
      ...PROJECT,
      ...["definitions", "assertions", "seeds"].map((top) => join(top, DOMAIN)),
    ]) {
      cpSync(join(HOME, path), join(project, path), { recursive: true });
    }
    const latest = await buildLake(project);
    const digests: Fixture["digests"] = {};
    for (const runId of [1, 2, latest - 1, latest])
      digests[runId] = await digestsOf(join(project, "lake"), runId);
    const file = join("tests", "fixtures", `lake-v${FORMAT_VERSION}.json.gz`);
    writeFileSync(
      join(HOME, file),
      gzipSync(JSON.stringify({ digests, files: pack(project) }), { level: 9 }),
    );
    console.log(`Wrote ${file}`);
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}

void main();
