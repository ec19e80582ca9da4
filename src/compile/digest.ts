import { createHash } from "node:crypto";

/** A short hash of plain data. It is for noticing changes, not for security. */
export function digest(...values: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("base64url").slice(0, 16);
}
