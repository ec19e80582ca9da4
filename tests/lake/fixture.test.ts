import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import generate from "../../scripts/seeds/beverage";
import { HOME } from "../../src/home";
import { FORMAT_VERSION } from "../../src/lake/format";
import { restore } from "../../src/run/publish/restore";
import { run } from "../../src/run/run";
import { projectWith, temporaryFolder } from "../support/files";
import { contentsOf } from "../support/lakehouse";
import { digestsOf, type Fixture } from "./fixture";
import { expectTidy } from "./shop";
import { openLake } from "./writer";

const FORMATS = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);

test.each(FORMATS)(
  "a lake written in format %i opens whole, travels in time and takes a new run",
  async (format) => {
    const archive = readFileSync(join(HOME, "tests", "fixtures", `lake-v${format}.json.gz`));
    const { digests, files }: Fixture = JSON.parse(gunzipSync(archive).toString());
    const unpacked = Object.entries(files).map(([path, content]) => [path, Buffer.from(content, "base64")]);
    const project = projectWith(Object.fromEntries(unpacked), ["beverage"]);
    const lake = join(project, "lake");

    expect(openLake(lake).latest()).toMatchObject({ formatVersion: format, runId: 12 });
    expect(readdirSync(openLake(lake).layout.log("beverage_silver.sales"))).toContain("_last_checkpoint");
    for (const runId of [1, 2, 11, 12]) expect(await digestsOf(lake, runId)).toEqual(digests[runId]);

    generate({ out: join(project, "seeds", "beverage"), rows: 100, seed: 1, batch: 1 });
    expect(await run({ project, lake })).toMatchObject({ status: "published", runId: 13 });
    const rebuilt = join(temporaryFolder(), "lake");
    await run({ project, lake: rebuilt });
    const expected = await contentsOf(rebuilt);
    expect(await contentsOf(lake)).toMatchObject(expected);

    await restore(lake, 1);
    await openLake(lake).vacuum(0);
    expect((await digestsOf(lake, 14))["beverage_gold.top3"]).toBe(digests[1]["beverage_gold.top3"]);
    await expectTidy(lake);
  },
);
