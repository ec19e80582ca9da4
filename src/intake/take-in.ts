import { mkdir, rm } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { DuckDb } from "../engines/duckdb/duckdb";
import { rowCount, SqlError, type Engine, type TableData } from "../engines/engine";
import { Batches } from "./batches";
import { BronzeWriter, discard, MALFORMED_COLUMNS, type Placement, type Stamps } from "./bronze";
import type { Contract } from "./contract";
import { changedWhileRead, EXPORT_AGAIN, FileFault, naming } from "./fault";
import { openReader } from "./format";
import { contentPath, hasChanged, type LandingFile } from "./landing/files";
import { figure } from "./limits";
import { LARGE_FILE, type Direct, type Findings, type Reader } from "./reader";
import { Staging } from "./staging";
import { legacyEncoding, NotUtf8 } from "./text/encoding";

export interface IntakeContext {
  engine: Engine;
  /** For files too small to be worth a cluster. */
  local: DuckDb;
  /** A new folder for this call alone. */
  folder: string;
  stamps: Stamps;
  signal?: AbortSignal;
}

/** One landing file, taken in. */
export interface Delivery {
  /** In final bronze form. It may have no files. */
  data: TableData;
  /** source_file, source_row, rule and record, for each record that could not become a row. */
  malformed: TableData;
  /** Rows and malformed records, by intake's own count. */
  rowsRead: number;
  /** Titles, blank rows, repeated headers and totals. */
  rowsSkipped: number;
  /** Each names the file. */
  warnings: string[];
}

/** A file's rows once written, before their notation is settled. */
interface Load extends Findings {
  data: TableData;
  malformed: TableData;
}

/** Reads a landing file by its contract, and writes its rows as Parquet. */
export async function takeIn(
  file: LandingFile,
  contract: Contract,
  context: IntakeContext,
  placement: Placement = { label: file.name },
): Promise<Delivery> {
  const scratch = join(context.folder, "scratch");
  await mkdir(scratch, { recursive: true });
  try {
    const delivery = await new Intake(file, contract, context, scratch, placement).deliver();
    if (hasChanged(file)) throw changedWhileRead();
    return delivery;
  } catch (error) {
    // A file that is still being written looks truncated, or worse. That it changed is the real cause.
    throw naming(file.name, hasChanged(file) ? changedWhileRead() : error);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

class Intake {
  private readonly writer: BronzeWriter;
  private readonly engine: Engine;

  constructor(
    private readonly file: LandingFile,
    private readonly contract: Contract,
    private readonly context: IntakeContext,
    private readonly scratch: string,
    placement: Placement,
  ) {
    this.engine = file.size >= LARGE_FILE ? context.engine : context.local;
    this.writer = new BronzeWriter(
      this.engine,
      file.name,
      contract,
      context.stamps,
      context.folder,
      placement,
    );
  }

  async deliver(): Promise<Delivery> {
    const load = await this.load();
    const settled = await this.writer.settle(load.data);
    const [rows, malformed] = [rowCount(load.data), rowCount(load.malformed)];
    return {
      data: reconciled(settled.data, rows),
      malformed: load.malformed,
      rowsRead: rows + malformed,
      rowsSkipped: load.rowsSkipped,
      warnings: [...load.warnings.map((warning) => `${this.file.name} ${warning}`), ...settled.warnings],
    };
  }

  private async load(): Promise<Load> {
    const { file, contract } = this;
    const path = await contentPath(file, join(this.scratch, "unpacked"));
    const { local, signal } = this.context;
    // DuckDB numbers a file's lines on one core only.
    const prefersBatches = file.size >= LARGE_FILE && this.engine === local && availableParallelism() > 1;
    const opening = { path, size: file.size, contract, local, signal, prefersBatches };
    try {
      return await this.read(await openReader(opening));
    } catch (error) {
      if (!(error instanceof NotUtf8)) throw error;
      const { encoding, warnings } = await legacyEncoding(path, contract);
      const load = await openReader({ ...opening, encoding })
        .then((reader) => this.read(reader))
        .catch((fault: unknown) => {
          // A header that is not found may only have been decoded wrongly.
          if (!(fault instanceof FileFault)) throw fault;
          throw new FileFault([fault.message, ...warnings].join(" It "), fault.nextStep);
        });
      return { ...load, warnings: [...warnings, ...load.warnings] };
    }
  }

  private async read({ direct, convert }: Reader): Promise<Load> {
    const outcome = direct && (await this.readDirectly(direct));
    if (outcome && !(outcome instanceof SqlError)) return outcome;
    this.context.signal?.throwIfAborted();
    if (convert) return this.context.local.narrowly(() => this.readConverted(convert));
    throw new FileFault(
      `could not be read: ${outcome?.message ?? "rows are missing from it."}`,
      EXPORT_AGAIN,
    );
  }

  /** The engine's rows are kept only if intake's own pass finds the file regular, and counts as many. */
  private async readDirectly(direct: Direct): Promise<Load | SqlError | undefined> {
    const checking = direct.check();
    // A large file is written while it is checked, in the hope that it is as regular as its first lines.
    if (this.file.size < LARGE_FILE && !(await checking)) return undefined;
    const [writing] = await Promise.allSettled([this.writer.write(direct.part, direct.bindings), checking]);

    const data = writing.status === "fulfilled" ? writing.value : { columns: [], files: [] };
    const failure: unknown = writing.status === "rejected" ? writing.reason : undefined;
    const checked = await checking.catch(async (error: unknown) => {
      await discard(data);
      throw error;
    });
    if (!failure && checked?.rows === rowCount(data))
      return { ...direct, data, malformed: { columns: MALFORMED_COLUMNS, files: [] } };
    await discard(data);
    // A cluster that fails on a regular file would fail on its conversion too, only much later.
    const isClusterFault = checked && this.engine !== this.context.local;
    if (failure === undefined || (failure instanceof SqlError && !isClusterFault)) return failure;
    throw failure;
  }

  private async readConverted(convert: NonNullable<Reader["convert"]>): Promise<Load> {
    const staging = new Staging(this.scratch);
    const { writer } = this;
    const batches = new Batches(this.scratch, (part, bindings) => writer.write(part, bindings));
    try {
      const findings = await convert(staging, batches);
      const part = staging.data.finish(findings.bindings.flatMap(({ fields }) => fields));
      const staged = await writer.write(part, findings.bindings);
      const files = [...(await batches.files()), ...staged.files];
      const data = reconciled({ ...staged, files }, batches.rows + staging.data.rows);
      const malformed = await writer.writeMalformed(staging.malformed, this.context.local);
      return { ...findings, data, malformed: reconciled(malformed, staging.malformed.rows) };
    } catch (error) {
      await batches.discard();
      throw error;
    } finally {
      staging.close();
    }
  }
}

function reconciled(data: TableData, counted: number): TableData {
  if (rowCount(data) === counted) return data;
  throw new FileFault(
    `has ${figure(counted)} rows, but the engine wrote ${figure(rowCount(data))}.`,
    "Nothing was published. Please report this as a bug.",
  );
}
