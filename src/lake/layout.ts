import { join } from "node:path";
import { DecantError } from "../errors";

/** The one folder of a lake that is not a schema. */
export const OWN_FOLDER = "_decant";

/** What every file system takes as one folder's name, and none reads as a path. */
const NAME_PART = /^[\p{L}\p{N}_]([\p{L}\p{M}\p{N}_ -]*[\p{L}\p{M}\p{N}_-])?$/u;
const MAX_NAME_BYTES = 200;

/** Splits `schema.table`. Names come from users' projects and become folders, so odd ones are refused. */
export function splitTableName(name: string): [schema: string, table: string] {
  const [schema = "", table = "", ...more] = name.split(".");
  const fits = NAME_PART.test(schema) && NAME_PART.test(table) && Buffer.byteLength(name) <= MAX_NAME_BYTES;
  if (!fits || more.length > 0) {
    throw new DecantError(
      `${JSON.stringify(name)} cannot name a table, because its schema and its name each become a folder.`,
      `Use only letters, digits, underscores, hyphens and inner spaces, up to ${MAX_NAME_BYTES} bytes in all.`,
    );
  }
  if (schema.toLowerCase() === OWN_FOLDER) {
    throw new DecantError(`${name} is in a schema that the lake keeps for itself.`, "Choose another schema.");
  }
  return [schema, table];
}

export function isTableName(name: string): boolean {
  try {
    splitTableName(name);
    return true;
  } catch {
    return false;
  }
}

/** Delta's names sort by version. */
const padded = (version: number): string => String(version).padStart(20, "0");

/** Where everything in a lake is. docs/lake.md draws it. */
export class Layout {
  readonly own: string;
  readonly runs: string;
  readonly staged: string;
  readonly locks: string;
  readonly scratch: string;
  readonly cache: string;

  constructor(readonly root: string) {
    this.own = join(root, OWN_FOLDER);
    this.runs = join(this.own, "runs");
    this.staged = join(this.own, "staged");
    this.locks = join(this.own, "locks");
    this.scratch = join(this.own, "scratch");
    this.cache = join(this.own, "cache");
  }

  manifest(runId: number): string {
    return join(this.runs, `${String(runId).padStart(10, "0")}.json`);
  }

  table(name: string): string {
    return join(this.root, ...splitTableName(name));
  }

  log(name: string): string {
    return join(this.table(name), "_delta_log");
  }

  commit(name: string, version: number): string {
    return join(this.log(name), `${padded(version)}.json`);
  }

  checkpoint(name: string, version: number): string {
    return join(this.log(name), `${padded(version)}.checkpoint.parquet`);
  }

  stagedCommit(name: string, version: number): string {
    return join(this.staged, `${splitTableName(name).join(".")}.${version}.json`);
  }

  snapshots(name: string): string {
    return join(this.own, "snapshots", splitTableName(name).join("."));
  }

  snapshot(name: string, version: number, part: "files" | "tombstones"): string {
    return join(this.snapshots(name), `${padded(version)}.${part}.json`);
  }
}
