// Publishes one run's tables to PostgreSQL, in one transaction.
import { isDeepStrictEqual } from "node:util";
import { codeOf, DecantError } from "../../errors";
import type { Reader } from "../../inspect/reader";
import { editionsOf } from "../editions";
import { readRequested, type Delivered, type Request } from "../request";
import type { Address } from "./address";
import { commentsOn } from "./comments";
import { Database, explained } from "./database";
import { isCurrent, isSameLake, readPresent, refuseUnlessOwn, writeMark, type Origin } from "./marks";
import { outgoing, sendRows } from "./rows";
import { createTable, makeRoom, type Replacement } from "./tables";

/** "decant" in ASCII: the advisory lock that every export to a database takes. */
const EXPORT_LOCK = 0x646563616e74;

/** Each is local to the transaction, as a pooler may give the session to someone else afterwards. */
const SETTINGS = {
  // What the spelling of values relies on.
  timezone: "UTC",
  intervalstyle: "postgres",
  array_nulls: "on",
  // A policy that would hide rows from the DELETE is then an error.
  row_security: "off",
  // A role's limits are meant for queries. pg_restore lifts them too.
  statement_timeout: "0",
  idle_in_transaction_session_timeout: "0",
};

export async function publishToPostgres(address: Address, request: Request): Promise<Delivered> {
  const database = await Database.open(address, request.signal);
  let outcome = "Nothing there has changed.";
  try {
    // The lake is read only once the lock is held, so an export that had to wait cannot put back an older run.
    await begin(database, request);
    const delivered = await readRequested(request, (reader) => replaceTables(database, reader, request));
    outcome = "Export again to be sure of what is there.";
    await database.run("COMMIT");
    return delivered;
  } catch (error) {
    throw new DecantError(
      `The export to ${address.shown} failed. ${explained(error)} ${outcome}`,
      nextStepFor(error),
    );
  } finally {
    await database.close();
  }
}

async function begin(database: Database, { notice }: Request): Promise<void> {
  await database.run(
    "BEGIN ISOLATION LEVEL READ COMMITTED",
    ...Object.entries(SETTINGS).map(([name, value]) => `SET LOCAL ${name} = '${value}'`),
    "SET CONSTRAINTS ALL DEFERRED",
  );
  if ((await database.rows(`SELECT WHERE pg_try_advisory_xact_lock(${EXPORT_LOCK})`)).length > 0) return;
  notice("Waiting for another export to this database.");
  await database.run(`SELECT pg_advisory_xact_lock(${EXPORT_LOCK})`);
}

async function replaceTables(database: Database, reader: Reader, request: Request): Promise<Delivered> {
  const { runId } = reader.manifest;
  const names = request.choose(reader);
  const [lake, editions] = [await originOf(reader), await editionsOf(reader, names)];
  const before = await readPresent(database, names);
  const replacements: Replacement[] = [];
  for (const name of names) {
    const present = before.get(name);
    if (present) refuseUnlessOwn(name, present, lake, request.takeOver);
    if (request.fullRefresh || !present || !isCurrent(present, editions.get(name)))
      replacements.push({ ...(await outgoing(reader, name).catch(naming(name))), present });
  }

  const freeze = await makeRoom(database, replacements, request.notice);
  const sent = new Map<string, number>();
  for (const table of replacements) {
    if (!table.present) await createTable(database, table).catch(naming(table.name));
    sent.set(table.name, await sendRows(reader, database, table, freeze).catch(naming(table.name)));
  }

  for (const [name, present] of sent.size > 0 ? await readPresent(database, names) : before) {
    const { oid, file, mark: old } = present;
    if (!names.includes(name)) {
      if (old?.oid === oid && isSameLake(old.lake, lake) && !reader.catalog.has(name))
        request.warn(
          `${name} is not in the lake. PostgreSQL keeps it as run ${old.run} left it, until you drop it.`,
        );
      continue;
    }
    const action = request.actions.find((each) => each.name === name);
    const { statements, described } = commentsOn(name, present, action);
    const fresh = replacements.find((each) => each.name === name)?.columns;
    const columns = fresh ? Object.fromEntries(fresh.map((each) => [each.name, each.type])) : old!.columns;
    const edition = editions.get(name);
    const mark = { name, lake, run: fresh ? runId : old!.run, edition, oid, file, columns, described };
    if (!isDeepStrictEqual(mark, old)) await database.run(writeMark(mark));
    await database.run(...statements);
  }
  return { runId, tables: names.map((name) => ({ name, rows: sent.get(name) })) };
}

async function originOf({ lake, catalog, duckDb }: Reader): Promise<Origin> {
  await catalog.bind("control.runs");
  const [first] = await duckDb.native("SELECT min(started_at) AS began FROM control.runs");
  return { place: lake.folder, began: String(first?.began) };
}

function naming(table: string): (error: unknown) => never {
  return (error) => {
    const cause = explained(error).replace(/^Invalid Input Error: (?=The column)/, "");
    throw new DecantError(`${table}: ${cause}`, nextStepFor(error));
  };
}

function nextStepFor(error: unknown): string | undefined {
  if (error instanceof DecantError) return error.nextStep;
  if (codeOf(error) !== "42501") return undefined;
  return "Export as the user who owns the tables. To create them, it needs CREATE on the database or on their schemas.";
}
