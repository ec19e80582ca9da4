// `run --export`. The destination itself records what it has, so any later run makes good an export that failed.
import { resolve } from "node:path";
import { compileProject } from "../compile/project";
import { DecantError, messageOf } from "../errors";
import { chooseTables } from "../export/choose";
import { looksLikeAddress, type Format } from "../export/destination";
import type { Delivered, Destination } from "../export/request";
import type { RunOptions } from "../run/options";
import type { RunResult } from "../run/result";
import { counted, print, printable, printError, printNotice, printWarning } from "./output";

export interface ExportFlags {
  export?: string;
  exportFormat?: Format;
  json?: boolean;
}

/** The key `export` of what `run --json` prints. */
export interface ExportResult {
  to: string;
  status: "exported" | "unchanged" | "failed";
  /** Those that were sent. */
  tables: Delivered["tables"];
}

/** A failed export leaves the run's `status`, which is the lake's, and sets its `error`. */
type Exporter = (result: RunResult, signal: AbortSignal) => Promise<RunResult & { export?: ExportResult }>;

/** Throws for a fault in the flags, so that it is found before the run. */
export async function exporterFor(flags: ExportFlags, options: RunOptions): Promise<Exporter> {
  const destination = await destinationOf(flags);
  return async (result, signal) => {
    if (!destination || (result.status !== "published" && result.status !== "unchanged")) return result;
    const [to, warnings] = [destination.shown, [...result.warnings]];
    try {
      if (resolve(to) === result.landing)
        throw new DecantError(`${to} is the landing folder.`, "Give --export a folder of its own.");
      const { runId, tables } = await destination.deliver({
        lake: { lake: options.lake, memoryLimit: options.memoryLimit },
        choose: ({ catalog }) => chooseTables(catalog.names(), {}, []),
        actions: (await compileProject(options.project, options.compile)).actions,
        ...{ fullRefresh: options.fullRefresh, signal, notice: printNotice },
        warn: (message) => {
          warnings.push(message);
          printWarning(message);
        },
      });
      const sent = tables.filter(({ rows }) => rows !== undefined);
      const line =
        sent.length > 0
          ? `Exported ${sent.length} of ${counted(tables.length, "table")} to ${to}, which is now at run ${runId}.`
          : `${to} is up to date.`;
      if (!flags.json) print(printable(line));
      return {
        ...result,
        warnings,
        export: { to, status: sent.length > 0 ? "exported" : "unchanged", tables: sent },
      };
    } catch (thrown) {
      const error = signal.aborted ? new DecantError(`The export to ${to} was stopped.`) : thrown;
      printError(error);
      printNotice(
        `The lake is at run ${result.runId}. The next run will export it, even if it finds nothing new.`,
      );
      const nextStep = error instanceof DecantError ? error.nextStep : undefined;
      const failure = { message: messageOf(error), nextStep };
      return { ...result, warnings, error: failure, export: { to, status: "failed", tables: [] } };
    }
  };
}

async function destinationOf({ export: to, exportFormat }: ExportFlags): Promise<Destination | undefined> {
  if (to === "") throw new DecantError("--export is empty.", "Give it a folder or a PostgreSQL URL.");
  if (to !== undefined && !looksLikeAddress(to)) {
    const { updateFolder } = await import("../export/folder");
    return { shown: to, deliver: (request) => updateFolder(to, exportFormat ?? "csv", request) };
  }
  if (exportFormat) throw new DecantError("--export-format goes with --export DIR.");
  return to === undefined ? undefined : (await import("../export/postgres/load")).postgresAt("--export", to);
}
