// A PostgreSQL URL and the PG… variables, read as psql reads them. The driver's own reading differs on TLS.
import { existsSync, readFileSync } from "node:fs";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import type { ClientConfig } from "pg";
import { codeOf, DecantError } from "../../errors";
import { URL_FORM } from "../destination";

/** Each parameter of a URL, and the variable that stands in for it. */
const VARIABLES = {
  host: "PGHOST",
  port: "PGPORT",
  user: "PGUSER",
  password: "PGPASSWORD",
  dbname: "PGDATABASE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  channel_binding: "PGCHANNELBINDING",
  sslmode: "PGSSLMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
};
type Parameters = Partial<Record<keyof typeof VARIABLES, string>>;

/** These choose a server, so to pass over one would be to write to another. */
const UNSUPPORTED = ["PGSERVICE", "PGHOSTADDR"];
const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const CONNECT_SECONDS = 30;

export interface Address {
  /** The URL with no password, for messages. */
  shown: string;
  config: ClientConfig;
  /** Whether to go on without TLS if the server has none. */
  mayBePlain: boolean;
}

export function parseAddress(url: string, env: NodeJS.ProcessEnv = process.env): Address {
  const unsupported = UNSUPPORTED.find((name) => env[name]);
  if (unsupported) {
    throw new DecantError(
      `${unsupported} is set, and Decant does not read it.`,
      "Unset it, and name the server in the URL or in PGHOST.",
    );
  }
  const written = parametersIn(url);
  const given: Parameters = {};
  for (const [key, variable] of Object.entries(VARIABLES) as [keyof Parameters, string][])
    given[key] = written[key] || env[variable] || undefined;

  const { host = "localhost", port = "5432", user = userInfo().username, dbname = user, password } = given;
  if (!/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65_535)
    throw badUrl("has a port that is no number from 1 to 65535");
  const { sslmode = given.sslrootcert === "system" ? "verify-full" : "prefer" } = given;
  if (!SSL_MODES.includes(sslmode))
    throw new DecantError(`PostgreSQL's sslmode must be one of ${SSL_MODES.join(", ")}.`);
  const isSocket = host.startsWith("/");
  const server = isSocket ? encodeURIComponent(host) : host.includes(":") ? `[${host}]` : host;
  return {
    shown: `postgres://${user}@${server}:${port}/${dbname}`,
    mayBePlain: sslmode === "allow" || sslmode === "prefer",
    config: {
      ...{ host, port: Number(port), user, password, database: dbname, options: given.options },
      application_name: given.application_name ?? "decant",
      connectionTimeoutMillis: 1000 * Number(given.connect_timeout ?? CONNECT_SECONDS),
      enableChannelBinding: given.channel_binding !== "disable",
      keepAlive: true,
      ssl: isSocket || sslmode === "disable" ? false : tlsOptions(sslmode, given),
    },
  };
}

function parametersIn(url: string): Parameters {
  const [, authority = "", path = "", query = ""] = /^\w+:\/\/([^/?]*)\/?([^?]*)\??(.*)$/s.exec(url) ?? [];
  const pairs = query.split("&").flatMap((pair) => (pair ? [/^([^=]*)=?(.*)$/s.exec(pair)!.slice(1)] : []));
  // It follows a password with a / or a ? in it, whose pieces would be taken for a host and a database, and printed.
  if (`${path}${query}`.includes("@")) throw badUrl("has an @ after its host");
  if (pairs.some(([key = ""]) => !Object.hasOwn(VARIABLES, key))) {
    throw new DecantError(
      "The PostgreSQL URL has a parameter that Decant does not know.",
      `It knows ${Object.keys(VARIABLES).join(", ")}.`,
    );
  }
  const at = authority.lastIndexOf("@");
  const [, user, password] = /^([^:]*):?(.*)$/s.exec(authority.slice(0, Math.max(at, 0)))!;
  const [found, bracketed, host, port] =
    /^(?:\[(.*)\]|([^:,]*))(?::(\d*))?$/.exec(authority.slice(at + 1)) ?? [];
  if (found === undefined) throw badUrl("does not name one host and one port");
  const parts = { user, password, host: bracketed ?? host, port, dbname: path };
  try {
    return Object.fromEntries(
      [...Object.entries(parts), ...pairs].map(([key, value = ""]) => [key, decodeURIComponent(value)]),
    );
  } catch {
    throw badUrl("has a % that starts no escape");
  }
}

function badUrl(fault: string): DecantError {
  return new DecantError(
    `The PostgreSQL URL ${fault}.`,
    `Write it as ${URL_FORM}, with the password in PGPASSWORD. In a URL, / ? @ % are written %2F %3F %40 %25.`,
  );
}

function tlsOptions(mode: string, { sslrootcert, sslcert, sslkey }: Parameters): ConnectionOptions {
  const ca = sslrootcert === "system" ? undefined : pem("sslrootcert", sslrootcert, "root.crt");
  if (mode === "verify-ca" && !ca) {
    throw new DecantError(
      "sslmode=verify-ca needs the certificate of the server's authority.",
      "Name its file in PGSSLROOTCERT, or use sslmode=verify-full.",
    );
  }
  return {
    ca,
    cert: pem("sslcert", sslcert, "postgresql.crt"),
    key: pem("sslkey", sslkey, "postgresql.key"),
    rejectUnauthorized: mode === "verify-full" || sslrootcert === "system" || ca !== undefined,
    ...(mode !== "verify-full" && sslrootcert !== "system" && { checkServerIdentity: () => undefined }),
  };
}

function pem(parameter: string, named: string | undefined, usual: string): string | undefined {
  const path = named ?? join(homedir(), ".postgresql", usual);
  try {
    return named || existsSync(path) ? readFileSync(path, "utf8") : undefined;
  } catch (error) {
    throw new DecantError(`PostgreSQL's ${parameter}, ${path}, cannot be read (${codeOf(error)}).`);
  }
}
