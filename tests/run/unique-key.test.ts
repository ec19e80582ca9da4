import { describe, expect, test } from "vitest";
import { projectWith, writeFiles } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { uniqueKeySuite } from "./unique-key-suite";

uniqueKeySuite({});

describe("an assertion that only warned", () => {
  test("stops the next run once its tag is gone, though no row has changed", async () => {
    const assertion = (tags: string) => ({
      "definitions/none.sqlx": `config { type: "assertion", tags: [${tags}] } SELECT * FROM \${ref("one")}`,
    });
    const project = projectWith({
      "definitions/one.sqlx": `config { type: "table", schema: "demo" } SELECT 1 AS n`,
      ...assertion('"warn"'),
    });
    const house = new Lakehouse({}, project);
    await house.run();
    writeFiles(project, assertion(""));
    expect((await house.attempt()).error?.message).toContain("none failed");
  });
});
