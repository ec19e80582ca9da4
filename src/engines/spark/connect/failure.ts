import { status, type ServiceError } from "@grpc/grpc-js";
import { DecantError } from "../../../errors";
import { offsetAt, type Site } from "../../../sql/site";
import { SqlError } from "../../engine";
import { TOKEN_VARIABLE, type Address } from "./address";

export function isGrpcError(error: unknown): error is ServiceError {
  return error instanceof Error && "details" in error && "metadata" in error;
}

/** Whether the connection failed, rather than the statement, so that trying again may help. */
export function isDisconnection(error: unknown): boolean {
  if (!isGrpcError(error)) return false;
  if (error.code === status.UNAVAILABLE || error.code === status.CANCELLED) return true;
  return error.code === status.INTERNAL && /RST_STREAM|INVALID_CURSOR\.DISCONNECTED/.test(error.details);
}

/** Spark's words about a statement, less the JVM's stack, the plan and the task's history. */
export function plainWords(message: string): string {
  return message
    .replace(/^Job aborted due to stage failure: Task [^]*?most recent failure: .*?\): /, "")
    .replace(/^(?:[a-z]\w*\.)+\w+(?:Exception|Error): (?=\S)/, "")
    .replace(/\n(?:\s+at |JVM stacktrace:|Driver stacktrace:)[^]*/, "")
    .replace(/;\n(?=['!]?[A-Z]\w+\b)[^]*/, "")
    .replace(/\n+== SQL ==\n[^]*/, "")
    .replace(/ ?SQLSTATE: \w{5}/, "")
    .trim();
}

/** The id under which the server keeps the rest of an error. It is an entry of a map, deep in a binary header. */
export function errorIdOf(error: unknown): string | undefined {
  const details = isGrpcError(error) ? error.metadata.get("grpc-status-details-bin")[0] : undefined;
  return /errorId..([\da-f-]{36})/s.exec(details?.toString("latin1") ?? "")?.[1];
}

/** An error with its first cause, which alone says why a task could not read or write. */
export function withCause(message: string, causes: string[]): string {
  const inStack = Array.from(message.matchAll(/^Caused by: (.*)/gm), ([, cause = ""]) => cause);
  const [words, cause] = [plainWords(message), [...inStack, ...causes].map(plainWords).findLast(Boolean)];
  return !cause || words.includes(cause) ? words : `${words}\nCaused by: ${cause}`;
}

/** Where an error points in `sql`. One that quotes other SQL is about a view's. */
export function sparkSite(sql: string, message: string): Site {
  // Lines before the fault may be shown too. Its own is the first that has carets below it.
  const quoted = /== SQL \(line (\d+), position (\d+)\) ==\n(?:.*\n)*?(?:\.\.\.)?(.*?)(?:\.\.\.)?\n *\^/.exec(
    message,
  );
  // Spark folds a column's own cast into the one that stores it, and then quotes that, which at least names the column.
  const stored = /^CAST\(`(\w+)` AS .*\) AS `\1`$/.exec(quoted?.[3] ?? "")?.[1];
  const named = stored ? [...sql.matchAll(new RegExp(`\\bAS\\s+\`?${stored}\\b`, "gi"))].at(-1) : undefined;
  if (named) return { sql, offset: named.index };
  const [, line, column] = quoted ?? /\bline (\d+),? pos (\d+)/.exec(message) ?? [];
  if (!line || (quoted && !sql.split("\n")[Number(line) - 1]?.includes(quoted[3] ?? ""))) return { sql };
  return { sql, offset: offsetAt(sql, Number(line), Number(column) - (quoted ? 1 : 0)) };
}

function lastError(detail: string): string {
  return (/Last error: (?:Error: )?(.*?)(?:\. Resolution note:.*)?$/s.exec(detail)?.[1] ?? detail).trim();
}

export function unreachable({ target, tls }: Address, detail: string): DecantError {
  const security = tls
    ? "that it speaks TLS; for a private certificate authority, set NODE_EXTRA_CA_CERTS"
    : "add ;use_ssl=true if it speaks TLS";
  return new DecantError(
    `Cannot reach a Spark Connect server at ${target}: ${lastError(detail)}`,
    `Check --spark-url and that the server is running, and ${security}.`,
  );
}

/**
 * What to tell the user about a failed call. `answered` says whether this server has ever answered.
 * @param chain The whole message of the error and of each of its causes. gRPC's own is cut short.
 */
export function explain(
  error: unknown,
  address: Address,
  answered: boolean,
  chain: string[] = [],
  sql?: string,
): unknown {
  if (!isGrpcError(error)) return error;
  const server = `The Spark server at ${address.target}`;
  // A gateway may quote the request's headers back.
  const token = address.headers.authorization?.replace("Bearer ", "");
  const hidden = (text: string): string => (token ? text.replaceAll(token, "<token>") : text);
  const [details = hidden(error.details), ...causes] = chain.map(hidden);

  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED) {
    const cause = token ? "refused the token" : "wants a token";
    return new DecantError(`${server} ${cause}.`, `Set ${TOKEN_VARIABLE} to one that it accepts.`);
  }
  if (error.code === status.UNIMPLEMENTED) {
    return new DecantError(
      `The server at ${address.target} does not speak Spark Connect.`,
      "Point --spark-url at the Spark Connect port, 15002 by default.",
    );
  }
  if (isDisconnection(error)) {
    if (!answered) return unreachable(address, details);
    return new DecantError(
      `${server} stopped answering: ${lastError(details)}`,
      "Check that it is up, then run again. To wait longer for it, set --spark-wait.",
    );
  }
  if (/^\[INVALID_HANDLE\./.test(details)) {
    return new DecantError(`${server} was restarted, or dropped this run's session.`, "Run again.");
  }
  if (error.code === status.RESOURCE_EXHAUSTED && /message.*(larger than|exceeds)/i.test(details)) {
    return new DecantError(
      `A message to or from the Spark server at ${address.target} is too large: ${details}`,
      "Raise grpc_max_message_size in --spark-url, or spark.connect.grpc.maxInboundMessageSize on the server.",
    );
  }
  const failure = new SqlError(withCause(details, causes));
  if (sql) failure.site = sparkSite(sql, details);
  // Those lines and positions are of SQL that the user has never seen.
  if (sql)
    failure.message = failure.message.replace(
      /;? ?\(?\bline \d+,? pos \d+\)?;?|\n== SQL \(line .*\n(?:(?!Caused by: ).*\n?)*/g,
      "",
    );
  return failure;
}
