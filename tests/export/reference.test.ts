import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { describeWithReference, REFERENCE } from "../support/reference";

describeWithReference("exports of the real beverage files", () => {
  test("the three answers are the expected CSV files", async () => {
    const lakehouse = new Lakehouse();
    await lakehouse.run({ landing: join(REFERENCE, "data", "beverage") });
    const out = temporaryFolder();
    await succeed("export", "--lake", lakehouse.lake, "--out", out);
    for (const answer of ["top3", "sales_volume", "lowest_volume"]) {
      const expected = readFileSync(join(REFERENCE, "expected", "beverage", `${answer}.csv`), "utf8");
      expect(readFileSync(join(out, `beverage_gold.${answer}.csv`), "utf8"), answer).toBe(
        expected.replaceAll("\r\n", "\n"),
      );
    }
  });
});
