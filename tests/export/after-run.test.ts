import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { walk } from "../../src/intake/landing/walk";
import { shopWith } from "../run/support";
import { dataform, start } from "../support/cli";
import { temporaryFolder } from "../support/files";

const gold = (name: string, sql: string) => ({
  [`definitions/${name}.sqlx`]: `config { type: "table", schema: "orders_gold" }\n${sql}`,
});
const shop = () =>
  shopWith({
    ...gold("total", 'SELECT SUM(CAST(amount AS INT)) AS total FROM ${ref("shop_silver", "orders")}'),
    ...gold("fixed", "SELECT 1 AS n"),
  });

test("run --export writes what is behind and no more, and makes good an export that failed", async () => {
  const [house, out] = [shop(), join(temporaryFolder({ out: "a file is in the way" }), "out")];
  const run = async (...more: string[]) => {
    const flags = ["--lake", house.lake, "--landing", house.landing, "--export", out, "--json", ...more];
    const { status: exit, stdout } = await dataform("run", house.project, ...flags);
    const result = JSON.parse(stdout);
    return [
      exit,
      result.status,
      result.export?.status,
      ...(result.export?.tables ?? []).map(({ name }) => name),
    ];
  };
  const times = () => readdirSync(out).map((file) => statSync(join(out, file)).mtimeMs);

  const posts: string[] = [];
  const webhook = createServer(async (request, response) => {
    posts.push(await text(request));
    response.end();
  });
  await once(webhook.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void webhook.close());
  const address = `http://127.0.0.1:${(webhook.address() as AddressInfo).port}`;
  expect(await run("--notify", address)).toEqual([1, "published", "failed"]);
  expect(posts).toEqual([expect.stringMatching(/Failed: .*export/)]);
  rmSync(out);
  expect(await run()).toEqual([0, "unchanged", "exported", "orders_gold.fixed", "orders_gold.total"]);
  const before = times();
  expect(await run()).toEqual([0, "unchanged", "unchanged"]);
  house.deliver({ "orders_2.csv": "id,amount\n2,5\n" });
  expect(await run("--dry-run")).toEqual([0, "planned", undefined]);
  expect(times()).toEqual(before);
  expect(await run()).toEqual([0, "published", "exported", "orders_gold.total"]);
  expect(readFileSync(join(out, "orders_gold.total.csv"), "utf8")).toBe("total\n15\n");
  writeFileSync(join(out, "orders_gold.fixed.csv"), "edited");
  expect(await run()).toEqual([0, "unchanged", "exported", "orders_gold.fixed"]);
});

test("under --watch, an export in the landing folder is no delivery and starts no run", async () => {
  const house = shop();
  const out = join(house.landing, "out");
  const { child, output, finished } = start([
    ...["run", house.project, "--lake", house.lake, "--landing", house.landing, "--json"],
    ...["--watch", "--settle", "0.05", "--export", out, "--export-format", "xlsx"],
  ]);
  onTestFinished(() => void child.kill());
  const runs = () =>
    output.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  await expect.poll(runs, { timeout: 90_000 }).toHaveLength(1);
  await sleep(400);
  house.deliver({ "out/orders_2.csv": "id,amount\n2,5\n" });
  await expect.poll(() => runs().at(-1).runId, { timeout: 90_000 }).toBe(2);
  child.kill();
  await finished;
  const clean = { status: "published", unmatchedFiles: [], warnings: [], export: { status: "exported" } };
  expect(runs()).toMatchObject([clean, { ...clean, files: [{ file: "out/orders_2.csv" }] }]);

  expect(existsSync(join(out, "export.xlsx"))).toBe(true);
  const seenByAnotherLake = walk(house.landing, [temporaryFolder()]).map(({ name }) => name);
  expect(seenByAnotherLake).toContain("out/export.xlsx");
});
