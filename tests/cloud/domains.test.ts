import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { VENV } from "../../src/engines/spark/installation";
import { HOME } from "../../src/home";
import { readLake } from "../../src/inspect/reader";
import { run } from "../../src/run/run";
import { shopProject, SUMMARY, summaryAfter } from "../lake/shop";
import { start, succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { queryLake } from "../support/lakehouse";
import { describeWithReference, expectReferenceTables, REFERENCE } from "../support/reference";
import { bucketAt, CLOUDS, downloads, keysAt, newAddress, newMachine, PORTS } from "./support/cloud";
import { AZURE_KEYS, S3_KEYS } from "./support/emulators";

const DATA = /\.(parquet|csv)$/;

async function countsByDeltaRs(tables: string[]): Promise<number[]> {
  const options = tables[0].startsWith("s3:")
    ? {
        endpoint: `http://127.0.0.1:${PORTS.s3}`,
        region: "us-east-1",
        access_key_id: S3_KEYS.id,
        secret_access_key: S3_KEYS.secret,
      }
    : {
        endpoint: `http://127.0.0.1:${PORTS.az}/${AZURE_KEYS.account}`,
        account_name: AZURE_KEYS.account,
        account_key: AZURE_KEYS.key,
      };
  const script = `import json, os, sys
from deltalake import DeltaTable
tables, options = json.loads(sys.argv[1])
print([DeltaTable(table, storage_options=options).to_pyarrow_table().num_rows for table in tables], flush=True)
os._exit(0)`;
  const args = ["-c", script, JSON.stringify([tables, { ...options, allow_http: "true" }])];
  const env = { AWS_EC2_METADATA_DISABLED: "true" };
  return JSON.parse((await promisify(execFile)(join(VENV, "bin", "python"), args, { env })).stdout);
}

describe.each(CLOUDS)("with the lake and the landing on %s", (cloud) => {
  describeWithReference("the real files", () => {
    test("give the expected tables, which delta-rs reads from the bucket", async () => {
      const [lake, landing] = [newAddress(cloud), newAddress(cloud, "landing")];
      const [bucket, data] = [await bucketAt(landing), join(REFERENCE, "data")];
      for (const entry of readdirSync(data, { recursive: true, withFileTypes: true })) {
        const path = join(entry.parentPath, entry.name);
        if (entry.isFile()) await bucket.put(relative(data, path), readFileSync(path));
      }
      expect(await run({ project: HOME, lake, landing })).toMatchObject({
        status: "published",
        lake,
        landing,
      });

      newMachine();
      expect((await run({ project: HOME, lake })).status).toBe("unchanged");
      expect(downloads(cloud, /\/landing\/|\.parquet$/)).toEqual([]);
      for (const domain of ["beverage", "orders", "retail", "olist"])
        await expectReferenceTables(lake, domain, ["id_fato"]);

      const counts = await readLake({ lake }, ({ lake, manifest }) =>
        Promise.all(
          Object.entries(manifest.tables).map(async ([name, version]) => {
            const { files } = await lake.table(name, version);
            return [
              `${lake.folder}/${name.replace(".", "/")}`,
              files.reduce((sum, { rows }) => sum + rows, 0),
            ] as const;
          }),
        ),
      );
      expect(await countsByDeltaRs(counts.map(([url]) => url))).toEqual(counts.map(([, rows]) => rows));
    });
  });

  test("a second machine fetches only what its increment needs, and every command works there", async () => {
    const [lake, landing] = [newAddress(cloud), newAddress(cloud, "landing")];
    const bucket = await bucketAt(landing);
    const deliver = (n: number) =>
      bucket.put(`in/stock_${100 + n}.csv`, `item,units\nshared,${n}\nitem ${n},10\n`);
    const checkout = () => shopProject({ "package.json": '{ "name": "shop" }' });
    await Promise.all([
      deliver(1),
      deliver(2),
      bucket.put("holiday.csv", "x"),
      bucket.put(".hidden/stock_9.csv", "x"),
    ]);
    expect((await run({ project: checkout(), lake, landing })).unmatchedFiles).toEqual(["holiday.csv"]);

    await deliver(3);
    newMachine();
    const project = checkout();
    await succeed("run", project, "--lake", lake);
    expect(downloads(cloud, /\.csv$/)).toEqual([expect.stringContaining("stock_103.csv")]);
    expect(downloads(cloud, /control\/source_files\/run-1.*parquet$/)).toEqual([]);
    newMachine();
    expect((await run({ project, lake })).status).toBe("unchanged");
    expect(downloads(cloud, DATA)).toEqual([]);
    const [{ summary }] = await queryLake(lake, SUMMARY);
    expect(summary).toBe(summaryAfter(3).replace("3 runs", "2 runs"));

    const out = temporaryFolder();
    const command = async (...args: string[]) => {
      const { status, stdout, stderr } = await start([...args, "--lake", lake], { cwd: project }).finished;
      expect(status, stderr).toBe(0);
      return stdout;
    };
    const units = "select units from shop_gold.total";
    expect(await command("query", units, "--as-of", "1", "--format", "csv")).toMatch(/\b22\b/);
    expect(JSON.parse(await command("history", "--json"))).toHaveLength(2);
    expect(await command("diff", "1", "2")).toContain("shop_silver.stock");
    if (cloud === "s3") {
      expect(await command("lineage", "--as-of", "1")).toContain("stock_101.csv");
      await command("audit", project);
      await command("run", project, "--dry-run", "--full-refresh");
      await command("report", "--out", join(out, "report.html"));
      await command("export", "--out", out);
      expect(readdirSync(out).length).toBeGreaterThan(1);
    }
    await bucket.remove(["in/stock_103.csv"]);
    await command("forget", "in/stock_103.csv");
    expect(await queryLake(lake, "select count(*) as n from shop_bronze.stock")).toEqual([{ n: "4" }]);
    expect(await command("restore", "2")).toContain("restores run 2");
    expect(await command("vacuum", "--retain-hours", "0")).toContain("Removed runs 1 to 3");
    expect(await queryLake(lake, units)).toEqual([{ units: "33" }]);

    const stored = await bucketAt(lake);
    const texts = await Promise.all((await keysAt(lake, "_decant/")).map((key) => stored.text(key)));
    for (const secret of [S3_KEYS.id, S3_KEYS.secret, AZURE_KEYS.key])
      expect(texts.join()).not.toContain(secret);
  });
});
