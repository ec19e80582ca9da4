import { isIPv4 } from "node:net";
import { DecantError } from "../../../errors";

/** The name that Spark's own server and clients read. */
export const TOKEN_VARIABLE = "SPARK_CONNECT_AUTHENTICATE_TOKEN";

export interface Address {
  /** `host:port`. It is the only part that a message may show. */
  target: string;
  loopback: boolean;
  tls: boolean;
  userId: string;
  userAgent: string;
  maxMessageBytes: number;
  keepalive?: { everyMs: number; timeoutMs: number; whenIdle: boolean };
  /** Sent with every call: the token, and any parameter meant for a gateway. */
  headers: Record<string, string>;
}

const FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?\/?((?:;[^;]*)*)$/i;
const PRINTABLE = /^[ -~]*$/;

/** A URL may hold a token, so no error repeats any of it but a parameter's name. */
function refusal(cause: string): DecantError {
  return new DecantError(
    `--spark-url ${cause}.`,
    "Write it like sc://host:15002 or 'sc://host:443/;use_ssl=true'.",
  );
}

/** The `;name=value` parts of a URL. Each is taken once, which leaves those that Decant does not know. */
class Parameters {
  readonly left = new Map<string, string>();

  constructor(text: string) {
    for (const part of text.split(";").filter(Boolean)) {
      const [, key, value = ""] = /^([\w.-]+)=(.+)$/.exec(part) ?? [];
      if (!key) throw refusal("has a parameter that is not name=value");
      try {
        this.left.set(key, decodeURIComponent(value));
      } catch {
        throw refusal(`has a broken % escape in ${key}`);
      }
    }
  }

  text(key: string): string | undefined {
    const value = this.left.get(key);
    this.left.delete(key);
    return value;
  }

  flag(key: string): boolean | undefined {
    const value = this.text(key)?.toLowerCase();
    if (value === undefined) return undefined;
    if (value !== "true" && value !== "false") throw refusal(`needs true or false for ${key}`);
    return value === "true";
  }

  count(key: string): number | undefined {
    const value = this.text(key);
    if (value === undefined) return undefined;
    if (!/^[1-9]\d*$/.test(value)) throw refusal(`needs a whole number above 0 for ${key}`);
    return Number(value);
  }
}

function keepaliveOf(parameters: Parameters): Address["keepalive"] {
  const keepalive = {
    everyMs: parameters.count("grpc_keepalive_time_ms") ?? 60_000,
    timeoutMs: parameters.count("grpc_keepalive_timeout_ms") ?? 20_000,
    // Spark 4.0 hangs up on a client that pings it while no call is under way.
    whenIdle: parameters.flag("grpc_keepalive_without_calls") ?? false,
  };
  return parameters.flag("grpc_keepalive_enabled") === false ? undefined : keepalive;
}

function isLoopback(host: string): boolean {
  return host.toLowerCase() === "localhost" || host === "[::1]" || (isIPv4(host) && host.startsWith("127."));
}

/** Reads a Spark Connect connection string. A token in it wins over the one given. */
export function parseAddress(url: string, givenToken: string | undefined): Address {
  const [, host, port = "15002", rest = ""] = FORM.exec(url.trim()) ?? [];
  if (!host || Number(port) < 1 || Number(port) > 65535) throw refusal("is not a Spark Connect address");
  const parameters = new Parameters(rest);
  if (parameters.text("session_id"))
    throw refusal("cannot name a session_id, as a run needs its own sessions");

  if ([...parameters.left.keys()].some((key) => key.toLowerCase() === "authorization")) {
    throw refusal(`cannot set authorization; put the token in ${TOKEN_VARIABLE}`);
  }

  const loopback = isLoopback(host);
  const token = (parameters.text("token") ?? givenToken)?.trim();
  const needsTls = Boolean(token) && !loopback;
  const tls = parameters.flag("use_ssl") ?? needsTls;
  if (needsTls && !tls) {
    throw new DecantError(
      `--spark-url has use_ssl=false, which would send the token to ${host} in clear.`,
      `Drop use_ssl=false, reach the server through a tunnel on localhost, or unset ${TOKEN_VARIABLE}.`,
    );
  }
  if (token && !PRINTABLE.test(token)) {
    throw new DecantError("The Spark token is not plain ASCII on one line.", `Check ${TOKEN_VARIABLE}.`);
  }

  const known = {
    userId: parameters.text("user_id") ?? "decant",
    userAgent: parameters.text("user_agent") ?? "decant",
    maxMessageBytes: parameters.count("grpc_max_message_size") ?? 128 * 2 ** 20,
    keepalive: keepaliveOf(parameters),
  };
  for (const [key, value] of parameters.left) {
    if (!PRINTABLE.test(value) || /-bin$/i.test(key)) throw refusal(`has a ${key} that is not plain ASCII`);
  }
  const headers = Object.fromEntries(parameters.left);
  if (token) headers.authorization = `Bearer ${token}`;
  return { target: `${host}:${port}`, loopback, tls, headers, ...known };
}
