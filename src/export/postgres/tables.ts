// Leaves each table that is to be sent empty and with the lake's columns. A table is never dropped, so its grants,
// its indexes and the views on it stay.
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, DecantError } from "../../errors";
import { identifier, qualified, type Database } from "./database";
import { MARK_CONSTRAINT, type Present } from "./marks";
import type { Outgoing } from "./rows";
import { dropViews, putBack, viewsOn } from "./views";

/** Shorter than the second after which PostgreSQL looks for a deadlock, and might end the reader's query. */
const LOCK_MS = 400;
const PATIENCE_SECONDS = 60;

export type Replacement = Outgoing & { present?: Present };

/**
 * Readers must see one run whole, which takes one of two ways.
 *
 * Usually the old rows are deleted. Nobody waits, and each reader keeps the rows of its own snapshot.
 *
 * To change a column locks the table, and hides its old rows even from an older snapshot. So then every table to be
 * sent is locked and truncated, and its new rows must be frozen, which shows them to every snapshot. A transaction
 * that had read any of those tables ends first, and all others see the new run in all of them.
 *
 * @returns Whether to freeze the new rows.
 */
export async function makeRoom(
  database: Database,
  tables: Replacement[],
  notice: (message: string) => void,
): Promise<boolean> {
  const old = tables.filter(({ present }) => present);
  for (const { name, present } of old) {
    if (!present?.follower) continue;
    throw new DecantError(
      `To replace the rows of ${name} would change ${present.follower}, whose foreign key has an ON DELETE action.`,
      "Drop that key, or make it DEFERRABLE with no action.",
    );
  }
  const changes = old.flatMap(changesTo);
  const names = old.map(({ name }) => `ONLY ${qualified(name)}`);
  if (changes.length === 0) await database.run(...names.map((name) => `DELETE FROM ${name}`));
  else {
    const views = await viewsOn(database, changes);
    await whenUnread(database, [`LOCK TABLE ${names.join(", ")}`, ...dropViews(views)], notice);
    await database.run(
      `TRUNCATE ${names.join(", ")}`,
      ...changes.map(({ table, clause }) => `ALTER TABLE ${qualified(table)} ${clause}`),
    );
    await putBack(database, views);
  }
  return changes.length > 0 || old.length === 0;
}

export async function createTable(database: Database, { name, columns }: Outgoing): Promise<void> {
  const schema = identifier(name.slice(0, name.indexOf(".")));
  // IF NOT EXISTS would need the right to create a schema even where there is one.
  const missing = await database.rows("SELECT WHERE to_regnamespace($1) IS NULL", schema);
  const definitions = columns.map((column) => `${identifier(column.name)} ${column.type}`);
  await database.run(
    ...missing.map(() => `CREATE SCHEMA ${schema}`),
    `CREATE TABLE ${qualified(name)} (${definitions.join(", ")}, ${MARK_CONSTRAINT})`,
  );
}

function changesTo({ name: table, columns, present }: Replacement) {
  const had = new Map(Object.entries(present?.columns ?? {}));
  const gone = Object.keys(present?.mark?.columns ?? {}).filter(
    (column) => had.has(column) && !columns.some(({ name }) => name === column),
  );
  return [
    ...gone.map((column) => ({ table, column, clause: `DROP COLUMN ${identifier(column)}` })),
    ...columns
      .filter(({ name, type }) => had.get(name) !== type)
      .map(({ name: column, type }) => ({
        table,
        column,
        clause: had.has(column)
          ? `ALTER COLUMN ${identifier(column)} TYPE ${type} USING NULL`
          : `ADD COLUMN ${identifier(column)} ${type}`,
      })),
  ];
}

/** Takes all of the statements' locks or none, again and again, so that no reader queues behind a waiting export. */
async function whenUnread(
  database: Database,
  statements: string[],
  notice: (message: string) => void,
): Promise<void> {
  const deadline = Date.now() + PATIENCE_SECONDS * 1000;
  for (let attempt = 1; Date.now() < deadline; attempt++) {
    try {
      return await database.run(
        `SAVEPOINT locking; SET LOCAL lock_timeout = ${LOCK_MS}`,
        ...statements,
        "SET LOCAL lock_timeout TO DEFAULT; RELEASE locking",
      );
    } catch (error) {
      if (codeOf(error) !== "55P03" && codeOf(error) !== "40P01") throw error;
      await database.run("ROLLBACK TO locking; RELEASE locking");
      if (attempt === 1)
        notice("Columns have changed, so the export waits for those who are reading the tables.");
      await sleep(LOCK_MS);
    }
  }
  throw new DecantError(
    `Columns have changed, and for ${PATIENCE_SECONDS} seconds the tables were never free of readers.`,
    "End the transactions that hold them, which pg_stat_activity lists, and export again.",
  );
}
