import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { deliver, shopProject } from "../lake/shop";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

/** Runs the command line as if no SDK were installed, and gives the code that it loaded. */
async function withoutSdks(...args: string[]) {
  const folder = temporaryFolder({
    "register.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
    "hooks.mjs": `import { appendFileSync } from "node:fs";
      export async function resolve(name, context, next) {
        const found = await next(/^@(aws-sdk|azure)\\//.test(name) ? "not-installed" : name, context);
        appendFileSync(new URL("loaded.txt", import.meta.url), found.url + "\\n");
        return found;
      }`,
  });
  const env = {
    NODE_OPTIONS: `--import ${pathToFileURL(join(folder, "register.mjs"))}`,
    DECANT_CACHE: folder,
  };
  const finished = await start(args, { env }).finished;
  const own = readFileSync(join(folder, "loaded.txt"), "utf8").match(/^file:.*\/dist\/[^/]*\.mjs$/gm) ?? [];
  return {
    ...finished,
    code: [...new Set(own)].map((url) => readFileSync(fileURLToPath(url), "utf8")).join(),
  };
}

test("a local run loads no cloud code", async () => {
  const { project, lake, landing } = new Lakehouse({}, shopProject());
  deliver(landing, 1);
  const { status, code } = await withoutSdks("run", project, "--lake", lake, "--landing", landing);
  expect(status).toBe(0);
  expect(
    code.match(/^\/\/ src\/lake\/(disk-store|bucket\/\w+)\.ts$/gm)?.every((line) => line.includes("disk")),
  ).toBe(true);
});

test.each([
  ["s3://bucket/lake", "@aws-sdk/client-s3"],
  ["az://container/lake", "@azure/storage-blob"],
])("%s without its SDK gives the command that installs it", async (lake, sdk) => {
  const { status, stderr } = await withoutSdks("history", "--lake", lake);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(new RegExp(`needs ${sdk}[^]*Run: npm install`)),
  ]);
});
