import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import type { Engine } from "../../src/engines/engine";
import { lifeContract } from "./life";
import { queryContract } from "./queries";
import { scanContract } from "./scans";
import { tableContract } from "./tables";

export interface Bench {
  engine: Engine;
  /** A second engine, to make and check files independently of the one on trial. */
  witness: DuckDb;
  open(): Promise<Engine>;
  /** A new folder, whose path has everything that a glob, a URL or a string could trip on. */
  folder(): string;
}

/** What every engine promises. The expected values are written out, so the engines cannot be wrong together. */
export function engineContract(open: () => Promise<Engine>) {
  let root: string;
  let folders = 0;
  const folder = () => {
    const path = join(root, `it's [a] {b,c} *? 100%20 +é #1`, "year=1999", String(folders++));
    mkdirSync(path, { recursive: true });
    return path;
  };
  const bench = { open, folder } as Bench;

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), "decant-engine-"));
    [bench.engine, bench.witness] = await Promise.all([open(), DuckDb.open()]);
  });
  afterAll(async () => {
    await Promise.all([bench.engine?.close(), bench.witness?.close()]);
    rmSync(root, { recursive: true, force: true });
  });

  describe("queries", () => queryContract(bench));
  describe("tables", () => tableContract(bench));
  describe("scans", () => scanContract(bench));
  describe("sessions", () => lifeContract(bench));
}
