// A table's rows, from DuckDB to PostgreSQL. They pass as CSV through a scratch file, and never become JavaScript values.
import { open, rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as duck from "../../engines/duckdb/spelling";
import { DecantError } from "../../errors";
import type { Reader } from "../../inspect/reader";
import { identifier, qualified, type Database } from "./database";
import { forPostgres, postgresType } from "./types";

/** PostgreSQL cuts a longer name short without an error. */
const MOST_NAME_BYTES = 63;
const CHUNK_BYTES = 1 << 18;
const POLL_MS = 5;

/** A table or view of the lake, as PostgreSQL is to have it. */
export interface Outgoing {
  name: string;
  /** `value` is DuckDB's expression. */
  columns: { name: string; type: string; value: string }[];
}

export async function outgoing({ catalog, duckDb }: Reader, name: string): Promise<Outgoing> {
  await catalog.bind(name);
  const empty = await duckDb.connected((connection) =>
    connection.run(`FROM ${duck.qualified(name)} LIMIT 0`),
  );
  const columns = empty.columnNames().map((column, index) => {
    const type = empty.columnType(index);
    return { name: column, type: postgresType(type), value: forPostgres(column, type) };
  });
  const names = [...name.split("."), ...empty.columnNames()];
  const long = names.find((each) => Buffer.byteLength(each) > MOST_NAME_BYTES);
  if (long) {
    throw new DecantError(
      `The name ${long} is ${Buffer.byteLength(long)} bytes long, and PostgreSQL allows ${MOST_NAME_BYTES}.`,
      "Shorten it in its model.",
    );
  }
  return { name, columns };
}

/** Returns how many rows were sent. `freeze` makes them visible even to transactions that began earlier. */
export async function sendRows(
  { duckDb, catalog, scratch }: Reader,
  database: Database,
  { name, columns }: Outgoing,
  freeze: boolean,
): Promise<number> {
  const path = join(scratch, "rows.csv");
  const file = await open(path, "w+");
  // A line of just \. would end the data, unless it is quoted.
  const quoting = columns.length === 1 ? ", FORCE_QUOTE *" : "";
  let isWritten = false;
  const writing = duckDb
    .native(
      `COPY (SELECT ${columns.map(({ value }, index) => `${value} AS __c${index}`).join(", ")} FROM ${duck.qualified(name)})
      TO ${duck.literal(path)} (FORMAT csv, HEADER false, USE_TMP_FILE false, PRESERVE_ORDER ${!catalog.isTable(name)}${quoting})`,
    )
    .finally(() => (isWritten = true));
  const settled = writing.catch(() => undefined);

  /** Follows the file as it grows, so that the two databases work at once. */
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for (let position = 0; ;) {
      const wasWritten = isWritten;
      if (wasWritten) await writing;
      const { buffer, bytesRead } = await file.read(
        Buffer.allocUnsafe(CHUNK_BYTES),
        0,
        CHUNK_BYTES,
        position,
      );
      position += bytesRead;
      if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
      else if (wasWritten) return;
      else await sleep(POLL_MS);
    }
  }

  try {
    const taken = await database.copy(
      `COPY ${qualified(name)} (${columns.map((column) => identifier(column.name)).join(", ")})
      FROM STDIN (FORMAT csv, ENCODING 'UTF8', FREEZE ${freeze})`,
      bytes(),
    );
    const rows = Number((await writing)[0]?.Count);
    if (taken === rows) return rows;
    throw new DecantError(
      `PostgreSQL took ${taken} of its ${rows} rows.`,
      "Look for a trigger on the table.",
    );
  } finally {
    if (!isWritten) duckDb.interrupt();
    await settled;
    await file.close();
    await rm(path, { force: true });
  }
}
