import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { environmentFor } from "../cloud/support/emulators";
import { deliver, shopProject } from "../lake/shop";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

const HIDE_SDKS = `const Module = require("node:module");
  const resolve = Module._resolveFilename;
  Module._resolveFilename = function (name, ...rest) {
    require("node:fs").appendFileSync(__dirname + "/asked.txt", name + "\\n");
    return resolve.call(this, /^@(aws-sdk|azure)\\//.test(name) ? "not-installed" : name, ...rest);
  };`;

/** Runs the command line as if no SDK were installed, and gives the packages that it asked for. */
async function withoutSdks(...args: string[]) {
  const folder = temporaryFolder({ "hide.cjs": HIDE_SDKS });
  // Should an SDK load all the same, it has made-up keys and this server, and so looks for no other.
  const server = createServer((_, response) => response.writeHead(403).end()).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  const env = {
    ...environmentFor({ s3: port, az: port }),
    NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "hide.cjs"))}`,
    DECANT_CACHE: folder,
  };
  const finished = await start(args, { env }).finished.finally(() => server.close());
  return { ...finished, asked: readFileSync(join(folder, "asked.txt"), "utf8") };
}

test("a local run loads no cloud SDK", async () => {
  const { project, lake, landing } = new Lakehouse({}, shopProject());
  deliver(landing, 1);
  const { status, asked } = await withoutSdks("run", project, "--lake", lake, "--landing", landing);
  expect(status).toBe(0);
  expect(asked).toContain("@duckdb/");
  expect(asked).not.toMatch(/@aws-sdk|@azure/);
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
