import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { HOME } from "../../src/home";
import { succeed } from "../support/cli";

it("the stock command line compiles the project with no errors, to the same graph", async () => {
  const stockBin = join(HOME, "node_modules", "@dataform", "cli", "bundle.js");
  const [stock, ours] = await Promise.all([
    promisify(execFile)(process.execPath, [stockBin, "compile", "--json"], { cwd: HOME, maxBuffer: 1 << 28 }),
    succeed("compile", "--json"),
  ]);
  const graph = JSON.parse(stock.stdout);
  expect(graph.graphErrors).toEqual({});
  expect(graph.tables.length).toBeGreaterThan(10);
  expect(JSON.parse(ours.stdout)).toEqual(graph);
});
