// Keeps a folder of files up to date with the lake, and rewrites only those that are behind.
import { mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../compile/digest";
import type { Reader } from "../inspect/reader";
import { EXPORT_RECORD, exportedTo, lakeFrom, type ExportRecord } from "../intake/landing/exports";
import type { Format } from "./destination";
import { editionsOf } from "./editions";
import { explainFailure, exportTables, refuseInsideLake, WRITERS } from "./export";
import { readRequested, type Delivered, type Request } from "./request";

export function updateFolder(out: string, format: Format, request: Request): Promise<Delivered> {
  return readRequested(request, (reader) => update(reader, out, format, request)).catch((error: unknown) => {
    throw explainFailure(error, out);
  });
}

async function update(reader: Reader, out: string, format: Format, request: Request): Promise<Delivered> {
  refuseInsideLake(reader, out);
  const names = request.choose(reader);
  const editions = await editionsOf(reader, names);
  const fileOf = (name: string): string =>
    `${format === "xlsx" || format === "duckdb" ? "export" : name}.${format}`;
  const stateOf = (file: string): ExportRecord["files"][string] => {
    const held = [...editions].filter(([name]) => fileOf(name) === file);
    const stats = statSync(join(out, file), { throwIfNoEntry: false });
    const edition = held.every(([, each]) => each) ? digest(held) : undefined;
    return { edition, size: stats?.size, modified: stats?.mtimeMs };
  };

  const files = exportedTo(out, reader.lake.folder);
  const behind = [...new Set(names.map(fileOf))].filter((file) => {
    const now = stateOf(file);
    return request.fullRefresh || !now.edition || digest(now) !== digest(files[file]);
  });
  for (const file of Object.keys(files)) {
    const name = file.slice(0, -format.length - 1);
    if (fileOf(name) === file && name !== "export" && !reader.catalog.has(name) && stateOf(file).modified)
      request.warn(`${name} is not in the lake. ${join(out, file)} stays as it is, until you delete it.`);
  }

  const record = (state: typeof stateOf): void => {
    for (const file of behind) files[file] = state(file);
    const content: ExportRecord = { lake: lakeFrom(out, reader.lake.folder), files };
    const draft = join(out, `${EXPORT_RECORD}.${process.pid}`);
    writeFileSync(draft, JSON.stringify(content, null, 2));
    renameSync(draft, join(out, EXPORT_RECORD));
  };
  const written = new Map<string, number>();
  if (behind.length > 0) {
    mkdirSync(out, { recursive: true });
    // Listed before they appear, in case this process dies in between.
    record(() => ({}));
    const tables = names.filter((name) => behind.includes(fileOf(name)));
    const exported = await exportTables(reader, tables, { out, write: WRITERS[format], warn: request.warn });
    for (const { name, rows } of exported) written.set(name, rows);
    record(stateOf);
  }
  return { runId: reader.manifest.runId, tables: names.map((name) => ({ name, rows: written.get(name) })) };
}
