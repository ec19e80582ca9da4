import { constants } from "node:os";
import { join, resolve } from "node:path";
import type { Action } from "../compile/action";
import type { Overrides } from "../compile/dataform";
import { compileProject } from "../compile/project";
import { DecantError, messageOf } from "../errors";
import { chooseTables } from "../export/choose";
import { looksLikeAddress, URL_FORM, type Format } from "../export/destination";
import { exportTables, WRITERS } from "../export/export";
import { postgresAt } from "../export/postgres/load";
import { readLake, type Reader } from "../inspect/reader";
import { isInside } from "../lake/delta/paths";
import { overridesOf } from "./flags";
import { counted, formatTable, grouped, print, printNotice, printWarning } from "./output";
import { projectFolder } from "./project-folder";

interface Flags extends Overrides {
  out?: string;
  format: Format;
  to?: string;
  fullRefresh?: boolean;
  takeOver?: boolean;
  lake: string;
  asOf?: number;
  memoryLimit?: string;
  tags?: string[];
  actions?: string[];
}

export default function exportCommand(named: string | undefined, flags: Flags): Promise<void> {
  const { to, out } = flags;
  if (to !== undefined) return toPostgres(named, to, flags);
  if (out === undefined)
    throw new DecantError("Say where to export to.", `Add --out DIR, or --to ${URL_FORM}`);
  if (looksLikeAddress(out))
    throw new DecantError("--out takes a folder on this machine.", `For a database, use --to ${URL_FORM}`);
  return toFolder(named, out, flags);
}

async function toPostgres(named: string | undefined, url: string, flags: Flags): Promise<void> {
  const { shown, deliver } = await postgresAt("--to", url);
  const actions = await actionsOf(named, flags).catch((error: unknown) => {
    if (flags.tags || named !== undefined) throw error;
    printWarning(`Comments are left as they are, as the project cannot be read. ${messageOf(error)}`);
    return [];
  });
  const { runId, tables } = await deliver({
    lake: flags,
    choose: (reader) => {
      exitOnSignal(reader);
      return chooseTables(reader.catalog.names(), flags, actions);
    },
    ...{ actions, fullRefresh: flags.fullRefresh, takeOver: flags.takeOver },
    ...{ notice: printNotice, warn: printWarning },
  });
  const lines = tables.map(({ name, rows }) =>
    rows === undefined ? [name, "", "unchanged"] : [name, grouped(rows), "sent"],
  );
  print(formatTable(["table", "rows", ""], lines));
  print(`\n${shown} has ${counted(tables.length, "table")} as of run ${runId}.`);
}

async function actionsOf(named: string | undefined, flags: Flags): Promise<Action[]> {
  return (await compileProject(await projectFolder(named, flags.lake), overridesOf(flags))).actions;
}

/** Leaving by exit, rather than by the signal, removes the unfinished files. */
function exitOnSignal({ duckDb }: Reader): void {
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.once(name, () => {
      duckDb.interrupt();
      process.exit(128 + constants.signals[name]);
    });
  }
}

function toFolder(named: string | undefined, out: string, flags: Flags): Promise<void> {
  return readLake(flags, async (reader) => {
    exitOnSignal(reader);
    const landing = reader.manifest.landing?.path;
    if (landing && isInside(landing, resolve(out, "file"))) {
      printWarning(
        `${out} is in the landing folder, where a run may take these files for deliveries. Export elsewhere, or use run --export, whose files runs pass over.`,
      );
    }
    const tables = chooseTables(
      reader.catalog.names(),
      flags,
      flags.tags ? await actionsOf(named, flags) : [],
    );
    const exported = await exportTables(reader, tables, {
      out,
      write: WRITERS[flags.format],
      warn: printWarning,
    });

    const rows = exported.map(({ name, rows, file, sheets }) => [
      name,
      grouped(rows),
      join(out, file) + (sheets ? `: ${sheets.join(", ")}` : ""),
    ]);
    print(formatTable(["table", "rows", "file"], rows));
    print(`\nExported ${counted(exported.length, "table")} as of run ${reader.manifest.runId}.`);
  });
}
