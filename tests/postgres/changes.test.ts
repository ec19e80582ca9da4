import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { restore } from "../../src/run/publish/restore";
import { PlainProject, sqlx, table } from "../project/support";
import { start } from "../support/cli";
import { PASSWORD } from "./server";
import { describeWithPostgres, publish, Session } from "./support";

const both = (n: number | string, more = "") => ({
  "a.sqlx": table(`SELECT ${n} AS n${more}`),
  "b.sqlx": table(`SELECT ${parseInt(String(n))} AS n`),
});
const BOTH = "SELECT (SELECT sum(n) FROM d.a), (SELECT sum(n) FROM d.b)";
const WIDE = "2::DECIMAL(20, 0)";

async function exported(definitions: Record<string, string> = both(1)) {
  const [house, db] = [new PlainProject(definitions), await Session.create()];
  await house.run();
  await publish(house, db);
  return { house, db };
}

/** Makes an export wait in the middle of d.b's rows, when d.a has all of its new ones, until the returned call. */
async function holdAtB(db: Session) {
  await db.rows(`SELECT pg_advisory_lock(1);
    CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
    CREATE TRIGGER hold BEFORE INSERT ON d.b FOR EACH ROW EXECUTE FUNCTION hold()`);
  return () => db.rows("SELECT pg_advisory_unlock(1)");
}

describeWithPostgres("later exports to PostgreSQL", () => {
  test("only what changed is sent: after a run, a restore, and a lake built anew", async () => {
    const view = (from: string) => sqlx('type: "view"', `SELECT n * 10 AS n FROM \${ref("${from}")}`);
    const { house, db } = await exported({ ...both(1), "v.sqlx": view("a"), "w.sqlx": view("v") });
    const versions = () =>
      db.lines(
        "SELECT xmin FROM d.b UNION ALL SELECT xmin FROM pg_description WHERE description LIKE '%d.b%edition%'",
      );
    const before = await versions();
    expect(await publish(house, db)).toEqual([]);
    await house.edit({ "a.sqlx": both(2)["a.sqlx"] }).run();
    expect(await publish(house, db)).toEqual(["d.a", "d.v", "d.w"]);
    expect([await db.lines("TABLE d.w"), await versions()]).toEqual([["200"], before]);
    await restore(house.lake, 1);
    expect(await publish(house, db)).toEqual(["d.a", "d.v", "d.w"]);
    expect(await db.lines("TABLE d.w")).toEqual(["100"]);

    rmSync(house.lake, { recursive: true });
    await house.edit({ ...both(3), "now.sqlx": sqlx('type: "view"', "SELECT now() AS t") }).run();
    await publish(house, db);
    expect(await db.lines(BOTH)).toEqual(["3|3"]);
    expect(await publish(house, db)).toEqual(["d.now"]);
    expect(await publish(house, db, { fullRefresh: true })).toHaveLength(5);

    await house
      .edit({ "now.sqlx": null, "b.sqlx": table("SELECT 3 AS n", 'description: "New."') })
      .run({ prune: true });
    const warnings: string[] = [];
    await publish(house, db, { warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining("d.now is not in the lake")]);
    expect(await db.lines("SELECT obj_description('d.b'::regclass), count(*) FROM d.now")).toEqual([
      "New.|1",
    ]);
  });

  test("a table that was dropped or emptied comes back, and one that is not its own is never replaced", async () => {
    const { house, db } = await exported();
    await db.rows("DROP TABLE d.a; TRUNCATE d.b");
    expect(await publish(house, db)).toEqual(["d.a", "d.b"]);

    const other = new PlainProject(both(7));
    await other.run();
    await expect(publish(other, db)).rejects.toThrow(`d.a was exported from another lake, ${house.lake}`);
    await db.rows("CREATE TABLE d.c (LIKE d.b INCLUDING ALL); DROP TABLE d.b; ALTER TABLE d.c RENAME TO b");
    await expect(publish(house, db)).rejects.toThrow("d.b is a copy");
    await publish(other, db, { takeOver: true });
    expect(await db.lines(BOTH)).toEqual(["7|7"]);

    await db.rows("DROP TABLE d.b; CREATE TABLE d.b AS SELECT 99 AS n");
    await expect(publish(house, db, { takeOver: true })).rejects.toThrow("d.b is already there");
    expect(await db.lines(BOTH)).toEqual(["7|99"]);

    await db.rows(`DROP TABLE d.b; ALTER TABLE d.a ADD UNIQUE (n);
      CREATE TABLE notes (n int REFERENCES d.a (n) ON DELETE CASCADE); INSERT INTO notes VALUES (7)`);
    await expect(publish(other, db, { fullRefresh: true })).rejects.toThrow("would change notes");
  });

  test("grants, indexes and the user's views survive new rows and new columns", async () => {
    const { house, db } = await exported(both(1, ", 'x' AS old"));
    await db.rows(`CREATE ROLE analyst; CREATE ROLE stranger; GRANT USAGE ON SCHEMA d TO analyst;
      GRANT SELECT ON d.a TO analyst; CREATE INDEX mine ON d.a (n); COMMENT ON COLUMN d.a.n IS 'Mine.';
      CREATE VIEW "My %view" WITH (security_barrier) AS SELECT n FROM d.a; ALTER VIEW "My %view" OWNER TO analyst;
      CREATE VIEW above AS SELECT n + 1 AS m FROM "My %view"; COMMENT ON VIEW above IS 'It''s above.';
      GRANT SELECT ON above TO analyst WITH GRANT OPTION; GRANT SELECT (m) ON above TO PUBLIC;
      CREATE VIEW needs_old AS SELECT old FROM d.a;
      ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO stranger`);
    const dressing = () =>
      db.lines(`SELECT relname, relowner, reloptions, obj_description(c.oid), attacl, col_description(c.oid, 1),
        ARRAY(SELECT unnest(coalesce(relacl, acldefault('r', relowner)))::text ORDER BY 1)
        FROM pg_class AS c JOIN pg_attribute ON attrelid = c.oid AND attnum = 1
        WHERE relname IN ('a', 'mine', 'My %view', 'above') ORDER BY 1`);
    const before = await dressing();

    await house.edit(both(WIDE, ", true AS fresh")).run();
    await expect(publish(house, db)).rejects.toThrow(/view public.needs_old does not fit.*old/);
    await db.rows("DROP VIEW needs_old; CREATE MATERIALIZED VIEW kept AS TABLE above");
    await expect(publish(house, db)).rejects.toThrow(/view public.kept .* it is materialized/);
    expect(await db.lines("DROP MATERIALIZED VIEW kept; TABLE d.a")).toEqual(["1|x"]);

    await publish(house, db);
    expect(await dressing()).toEqual(before);
    expect(await db.lines("SET ROLE analyst; SELECT *, pg_typeof(m) FROM d.a, above")).toEqual([
      "2|t|3|numeric",
    ]);
  });

  test("a user with one schema and no other right can export to it", async () => {
    const [house, db] = [new PlainProject(both(1)), await Session.create()];
    await house.run();
    await db.rows(`CREATE ROLE loader LOGIN PASSWORD '${PASSWORD}'`);
    await expect(publish(house, db.url("loader"))).rejects.toThrow("permission denied");
    await db.rows("CREATE SCHEMA d AUTHORIZATION loader");
    expect(await publish(house, db.url("loader"))).toEqual(["d.a", "d.b"]);
  });

  test("a reader sees one run whole and never waits, and a second export waits its turn", async () => {
    const { house, db } = await exported();
    const [release, reader] = [await holdAtB(db), await Session.open(db.database)];
    await house.edit(both(2)).run();
    const first = publish(house, db);
    await db.exportBlocks();
    expect(await db.lines(BOTH)).toEqual(["1|1"]);
    await reader.rows("BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE d.a");
    const second = publish(house, db);
    await db.exportBlocks(2);
    await house.edit(both(3)).run();
    await release();
    await Promise.all([first, second]);
    expect([await reader.lines(BOTH), await db.lines(BOTH)]).toEqual([["1|1"], ["3|3"]]);
  });

  test("a reader sees one run whole when columns change too", async () => {
    const { house, db } = await exported();
    const [early, late] = [await Session.open(db.database), await Session.open(db.database)];
    await early.rows("BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE d.b");
    await late.rows("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
    await house.edit(both(WIDE)).run();
    const exporting = publish(house, db);
    await db.exportBlocks();
    expect(await early.lines(BOTH)).toEqual(["1|1"]);
    await early.rows("COMMIT");
    await exporting;
    expect(await late.lines(BOTH)).toEqual(["2|2"]);
  });

  test.each([2, WIDE])(
    "a lost connection, a stop or a kill in mid-export changes nothing (%s)",
    async (n) => {
      const { house, db } = await exported();
      const release = await holdAtB(db);
      await house.edit(both(n)).run();
      const cut = expect(publish(house, db)).rejects.toThrow("Nothing there has changed");
      await db.exportBlocks();
      await db.rows("SELECT pg_terminate_backend(pid) FROM pg_locks WHERE NOT granted");
      await cut;
      await db.exportBlocks(0);

      const stop = new AbortController();
      const stopped = expect(publish(house, db, { signal: stop.signal })).rejects.toThrow(
        "Nothing there has changed",
      );
      await db.exportBlocks();
      stop.abort();
      await stopped;
      await db.rows("SELECT pg_terminate_backend(pid) FROM pg_locks WHERE NOT granted");
      await db.exportBlocks(0);

      const { child, finished } = start(["export", house.project, "--lake", house.lake, "--to", db.url()]);
      await db.exportBlocks();
      child.kill("SIGKILL");
      await finished;
      await release();
      await db.rows("BEGIN; LOCK d.a; COMMIT");
      expect(await db.lines(`${BOTH}, pg_typeof((TABLE d.a))`)).toEqual(["1|1|integer"]);
      expect(await publish(house, db)).toEqual(["d.a", "d.b"]);
    },
  );
});
