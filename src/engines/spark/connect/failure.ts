import { status, type ServiceError } from "@grpc/grpc-js";
import { DecantError } from "../../../errors";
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

export function unreachable({ target, tls }: Address, detail: string): DecantError {
  const cause = /Last error: (?:Error: )?(.*?)(?:\. Resolution note:.*)?$/s.exec(detail)?.[1] ?? detail;
  const security = tls
    ? "that it speaks TLS; for a private certificate authority, set NODE_EXTRA_CA_CERTS"
    : "add ;use_ssl=true if it speaks TLS";
  return new DecantError(
    `Cannot reach a Spark Connect server at ${target}: ${cause.trim()}`,
    `Check --spark-url and that the server is running, and ${security}.`,
  );
}

/** What to tell the user about a failed call. `answered` says whether this server has ever answered. */
export function explain(error: unknown, address: Address, answered: boolean): unknown {
  if (!isGrpcError(error)) return error;
  const server = `The Spark server at ${address.target}`;
  // A gateway may quote the request's headers back.
  const token = address.headers.authorization?.replace("Bearer ", "");
  const details = token ? error.details.replaceAll(token, "<token>") : error.details;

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
    return new DecantError(`${server} stopped answering.`, "Check that it is up, then run again.");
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
  return new SqlError(plainWords(details));
}
