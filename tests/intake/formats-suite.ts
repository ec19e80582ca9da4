import { describe, expect, test } from "vitest";
import { parseContract } from "../../src/intake/parse-contract";
import { valueSql } from "../../src/intake/value-sql";
import { includesFor } from "../includes/support";

const columnOf = (settings: object) =>
  parseContract(JSON.stringify({ pattern: "a", columns: { v: settings } }), { source: "a.b", file: "b.yaml" })
    .columns[0];

/** A contract's `format` and `missing`, from a file's text through bronze to `parse`, on any engine. */
export function formatsSuite(engineName, opened) {
  const { dialect, parse } = includesFor(engineName);

  async function read(settings: object, values: string[]) {
    const column = columnOf({ type: "timestamp", ...settings });
    const bronze = valueSql({ name: "v", fields: [0], column }, { scan: { format: "delimited" } } as never);
    const file = dialect.values(["n", "f0"], [...values.entries()]);
    const rows = await opened().query(`SELECT CAST(${parse.timestamp("v")} AS STRING) AS parsed
      FROM (SELECT n, ${bronze} AS v, ';' AS source_notation FROM (${file}) AS landed) AS bronze ORDER BY n`);
    return rows.map(({ parsed }) => parsed?.replace(" 00:00:00", "") ?? null);
  }

  describe("format", () => {
    test.each([
      ["YY/MM/DD", { "24/1/26": "2024-01-26", "69/01/02": "1969-01-02", "24/02/30": null }],
      ["ddMMyyyy", { "26012024": "2024-01-26", "1122024": null, "2024-01-26": "2024-01-26" }],
      [
        "%m%d%y %I:%M %p",
        { "012624 4:05 pm": "2024-01-26 16:05:00", "012624 12:05 AM": "2024-01-26 00:05:00" },
      ],
      ["HH:mm:ss.SSS 'on' d MMM yyyy Z", { "10:30:05.25 on 9 Février 2024 -0300": "2024-02-09 13:30:05.25" }],
      ["MON-YY", { "jan-24": "2024-01-01", "xyz-24": null }],
      ["YYYY'Q'Q", { "2024q3": "2024-07-01" }],
      ["YYYYDDD", { "2024366": "2024-12-31", "2023366": null, "2024000": null }],
      ["D/M/BBBB", { "26/1/2567": "2024-01-26" }],
      [["YY年M月D日 (EEE)", "YYYY.MM"], { "24年1月26日 (金)": "2024-01-26", "2024.03": "2024-03-01" }],
    ])("%j reads its dates, and no day that does not exist", async (format, cases) => {
      expect(await read({ format }, Object.keys(cases))).toEqual(Object.values(cases));
    });

    test("a missing marker goes before the format", async () => {
      expect(await read({ format: "YYMMDD", missing: ["991231"] }, ["991231", "991230"])).toEqual([
        null,
        "1999-12-30",
      ]);
    });

    test.each([
      [{ type: "date", format: "DD/MM" }, /b\.yaml:1: The format "DD\/MM" must have one year/],
      [{ type: "date", format: "DD/YYYY" }, /must have one month/],
      [{ type: "date", format: "YYYY-WW" }, /has "WW", which is no part of a date/],
      [{ type: "date", format: "YYYY-MM-MM" }, /twice/],
      [{ type: "decimal", format: "0.00" }, /type decimal cannot have a format/],
    ])("%j is refused", (settings, cause) => {
      expect(() => columnOf(settings)).toThrow(cause);
    });
  });
}
