// The connection to PostgreSQL. No other file uses the driver.
import { pipeline } from "node:stream/promises";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { codeOf, DecantError, messageOf } from "../../errors";
import type { Address } from "./address";

export const { escapeIdentifier: identifier, escapeLiteral: literal } = pg;

/** `schema.table` as PostgreSQL names it. */
export function qualified(name: string): string {
  const dot = name.indexOf(".");
  return `${identifier(name.slice(0, dot))}.${identifier(name.slice(dot + 1))}`;
}

export class Database {
  private constructor(private readonly client: pg.Client) {}

  static async open({ shown, config, mayBePlain }: Address, signal?: AbortSignal): Promise<Database> {
    try {
      return await Database.connect(config, signal).catch((error: unknown) => {
        if (!mayBePlain || !messageOf(error).includes("does not support SSL")) throw error;
        return Database.connect({ ...config, ssl: false }, signal);
      });
    } catch (error) {
      const lacksPassword = /password must be a (non-empty )?string/.test(messageOf(error));
      // Node gives no message when each of a host's addresses refuses.
      const cause = lacksPassword ? "it asks for a password" : messageOf(error) || codeOf(error);
      throw new DecantError(
        `Could not connect to ${shown}: ${cause}.`,
        lacksPassword || codeOf(error) === "28P01"
          ? "Put the user's password in PGPASSWORD or in ~/.pgpass."
          : "Check the URL and the PG… variables, and that the server is running.",
      );
    }
  }

  private static async connect(config: pg.ClientConfig, signal?: AbortSignal): Promise<Database> {
    signal?.throwIfAborted();
    const client = new pg.Client(config);
    const database = new Database(client);
    // A lost connection also fails the statement under way, or the next one.
    client.on("error", () => undefined);
    const cut = (): void => void client.connection.stream.destroy();
    signal?.addEventListener("abort", cut);
    client.once("end", () => signal?.removeEventListener("abort", cut));
    // The driver tells its own users that a later release will not read ~/.pgpass.
    const { noDeprecation } = process;
    if (!noDeprecation) process.noDeprecation = true;
    try {
      await client.connect();
      return database;
    } catch (error) {
      cut();
      throw error;
    } finally {
      if (!noDeprecation) process.noDeprecation = false;
    }
  }

  async rows<T extends object>(sql: string, ...values: unknown[]): Promise<T[]> {
    return (await this.client.query<T>(sql, values)).rows;
  }

  async run(...statements: string[]): Promise<void> {
    if (statements.length > 0) await this.client.query(statements.join(";\n"));
  }

  /** Feeds a COPY … FROM STDIN, and returns how many rows the server took. */
  async copy(sql: string, bytes: AsyncIterable<Uint8Array>): Promise<number> {
    const copying = this.client.query(copyFrom(sql));
    // After an error from the server, the stream has no connection left on which to call the COPY off.
    copying._destroy = (error, done) => done(error);
    await pipeline(bytes, copying);
    return copying.rowCount;
  }

  /** The server undoes whatever has not been committed. */
  close(): Promise<void> {
    return this.client.end();
  }
}

/** An error's own words, with the details that the server keeps apart from them. */
export function explained(error: unknown): string {
  const { detail, where } = error instanceof pg.DatabaseError ? error : ({} as Partial<pg.DatabaseError>);
  const column = /, (column .*)/s.exec(where ?? "")?.[1];
  const more = [detail?.replaceAll("\n", "; ").replace(/\.$/, ""), column].filter(Boolean);
  return `${messageOf(error).replace(/\.$/, "")}${more.length > 0 ? ` (${more.join("; ")})` : ""}.`;
}
