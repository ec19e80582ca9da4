import { createReadStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { identifier, literal } from "../engines/duckdb/spelling";
import { prepareQuery, explained } from "../inspect/query";
import { readLake } from "../inspect/reader";
import { counted, formatTable, print, printNotice } from "./output";

interface Flags {
  lake: string;
  format: "table" | "csv" | "json";
  asOf?: number;
  memoryLimit?: string;
}

/** A table is aligned in memory, and is for people to read. */
const MOST_TABLE_ROWS = 10_000;

const COPY_OPTIONS = { csv: "FORMAT csv, HEADER", json: "FORMAT json, ARRAY" };

export default function queryCommand(question: string, flags: Flags): Promise<void> {
  return readLake(flags, (reader) =>
    explained(reader, async () => {
      const { duckDb } = reader;
      const sql = await prepareQuery(reader, question);
      if (flags.format !== "table") {
        const file = join(reader.scratch, "rows");
        const [copied] = await duckDb.native(
          `COPY (${sql}) TO ${literal(file)} (${COPY_OPTIONS[flags.format]})`,
        );
        if (flags.format === "json" && copied?.Count === "0") return print("[]");
        return pipeline(createReadStream(file), process.stdout, { end: false });
      }

      const header = (await duckDb.nativeColumns(sql)).map((column) => column.name);
      const asText = header.map((name, index) => `CAST(${identifier(name)} AS VARCHAR) AS c${index}`);
      const rows = await duckDb.native(
        `SELECT ${asText.join(", ")} FROM (${sql}) LIMIT ${MOST_TABLE_ROWS + 1}`,
      );
      print(formatTable(header, rows.slice(0, MOST_TABLE_ROWS).map(Object.values)));
      printNotice(
        rows.length > MOST_TABLE_ROWS
          ? `These are the first ${counted(MOST_TABLE_ROWS, "row")}. For all of them, add --format csv.`
          : counted(rows.length, "row"),
      );
    }),
  );
}
