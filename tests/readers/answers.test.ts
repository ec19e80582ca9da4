import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { restore } from "../../src/run/publish/restore";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { describeWithReference, REFERENCE } from "../support/reference";
import { isInstalled, readWith, type Sample } from "./readers";

describeWithReference("the real beverage files' answer, for other Delta readers", () => {
  test.runIf(isInstalled || process.env.CI)(
    "delta-rs and Spark read the expected top3 after a load, an increment and a restore",
    async () => {
      const data = join(REFERENCE, "data", "beverage");
      const [sales, channels] = [/sales/, /channel/].map((name) =>
        readFileSync(
          join(
            data,
            readdirSync(data).find((file) => name.test(file))!,
          ),
        ),
      );
      const [header, ...rows] = sales.toString("utf16le").trimEnd().split("\r\n");
      const part = (some: string[]) => Buffer.from([header, ...some, ""].join("\r\n"), "utf16le");
      const half = Math.floor(rows.length / 2);

      // A reader is to find the current version by itself, so each state of the table is kept as a copy.
      const samples: Pick<Sample, "folder" | "version">[] = [];
      const keep = ({ lake }: Lakehouse) => {
        const folder = join(temporaryFolder(), "top3");
        cpSync(join(lake, "beverage_gold", "top3"), folder, { recursive: true });
        samples.push({ folder, version: null });
      };
      const whole = new Lakehouse({ "channel_group.csv": channels, "beverage_sales.csv": sales });
      await whole.run({ tags: ["beverage"] });
      keep(whole);

      const house = new Lakehouse({
        "channel_group.csv": channels,
        "beverage_sales_1.csv": part(rows.slice(0, half)),
      });
      await house.run({ tags: ["beverage"] });
      const { actions } = await house
        .deliver({ "beverage_sales_2.csv": part(rows.slice(half)) })
        .run({ tags: ["beverage"] });
      expect(actions.map(({ outcome }) => outcome)).toContain("merged");
      keep(house);
      await restore(house.lake, 1);
      keep(house);
      const ofHalf = (await house.lines("FROM beverage_gold.top3")).map((line) => line.split("|"));
      await restore(house.lake, 2);
      keep(house);

      const [names, ...expected] = readFileSync(join(REFERENCE, "expected", "beverage", "top3.csv"), "utf8")
        .trimEnd()
        .split(/\r?\n/)
        .map((line) => line.split(","));
      expect(ofHalf).not.toEqual(expected);
      for (const reader of ["delta_rs", "spark"] as const) {
        expect(await readWith(reader, samples as Sample[]), reader).toMatchObject(
          [expected, expected, ofHalf, expected].map((table) => ({
            columns: names.map((name) => ({ name })),
            rows: table.map((row) => JSON.stringify(row)).sort(),
          })),
        );
      }
    },
  );
});
