import pg from "pg";
import { afterAll, beforeAll, describe, expect } from "vitest";
import { compileProject } from "../../src/compile/project";
import { chooseTables } from "../../src/export/choose";
import { postgresAt } from "../../src/export/postgres/load";
import type { Request } from "../../src/export/request";
import type { Lakehouse } from "../support/lakehouse";
import { PASSWORD, PROGRAMS, startServer, type Server } from "./server";

for (const name of Object.keys(process.env)) if (/^PG[A-Z]/.test(name)) delete process.env[name];

export let server: Server;
const clients: pg.Client[] = [];

/** A suite with a server of its own. */
export function describeWithPostgres(title: string, suite: () => void, { tls = false } = {}): void {
  const isSkipped = !PROGRAMS && !process.env.CI;
  if (isSkipped) console.warn(`Skipped, because PostgreSQL is not installed: ${title}`);
  describe.skipIf(isSkipped)(title, () => {
    beforeAll(async () => void (server = await startServer({ tls })));
    afterAll(async () => {
      await Promise.all(clients.splice(0).map((client) => client.end()));
      await server?.stop();
    });
    suite();
  });
}

/** A connection as the superuser. Every value comes as PostgreSQL's text for it. */
export class Session {
  private constructor(
    readonly database: string,
    private readonly client: pg.Client,
  ) {}

  static async open(database: string): Promise<Session> {
    const client = new pg.Client({
      ...{ host: "127.0.0.1", port: server.port, user: "admin", password: PASSWORD, database },
      options: "-c timezone=UTC -c intervalstyle=postgres",
      types: { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig,
    });
    clients.push(client);
    await client.connect();
    return new Session(database, client);
  }

  /** In a new database. */
  static async create(): Promise<Session> {
    const name = `db${clients.length}`;
    await (await Session.open("postgres")).rows(`CREATE DATABASE ${name}`);
    return Session.open(name);
  }

  url(user = "admin", password = PASSWORD): string {
    return `postgres://${user}:${encodeURIComponent(password)}@127.0.0.1:${server.port}/${this.database}`;
  }

  /** Of the last statement. */
  async rows(text: string): Promise<(string | null)[][]> {
    return [await this.client.query({ text, rowMode: "array" })].flat().at(-1)!.rows;
  }

  async lines(sql: string): Promise<string[]> {
    return (await this.rows(sql)).map((row) => row.map(String).join("|"));
  }

  /** Until an export to this database waits for a lock. */
  async exportBlocks(count = 1): Promise<void> {
    const sql = `SELECT pg_stat_clear_snapshot(); SELECT count(*) FROM pg_stat_activity
      WHERE datname = current_database() AND application_name = 'decant' AND wait_event_type = 'Lock'`;
    await expect.poll(() => this.lines(sql), { timeout: 60_000 }).toEqual([String(count)]);
  }
}

/** Exports in this process, and returns the names of the tables that were sent. */
export async function publish(house: Lakehouse, to: Session | string, more: Partial<Request> = {}) {
  const { deliver } = await postgresAt("--to", typeof to === "string" ? to : to.url());
  const { tables } = await deliver({
    lake: { lake: house.lake },
    choose: ({ catalog }) => chooseTables(catalog.names(), {}, []),
    actions: (await compileProject(house.project)).actions,
    notice: () => undefined,
    warn: (message) => expect.fail(message),
    ...more,
  });
  return tables.flatMap(({ name, rows }) => (rows === undefined ? [] : name));
}
