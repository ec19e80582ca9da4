import type { Scan } from "../engines/scan";
import type { Batches } from "./batches";
import type { Contract } from "./contract";
import type { Binding } from "./headers";
import type { Staging } from "./staging";
import type { Encoding } from "./text/encoding";

/** From this many bytes, a file is worth the run's engine, and worth reading there while it is being checked. */
export const LARGE_FILE = 16 * 2 ** 20;

/** A text file to read. */
export interface TextFile {
  path: string;
  size: number;
  encoding: Encoding;
  hasByteOrderMark: boolean;
  /** Its first lines, the last of which may be cut short. */
  head: string;
  /** Whether `head` is all of it. */
  isWhole: boolean;
  contract: Contract;
  /** Whether copying its lines in batches, for several cores to write, is quicker than reading it in place. */
  prefersBatches?: boolean;
  signal?: AbortSignal;
}

/** What reading a file has shown, apart from its rows. Warnings are worded to follow the file's name. */
export interface Findings {
  bindings: Binding[];
  rowsSkipped: number;
  warnings: string[];
}

/** Some or all of a file's rows. The scan's columns are named by `fieldName`. */
export interface Part {
  scan: Scan;
  /** SQL for each row's place in the landing file. */
  line: string;
  /** SQL for which of the scan's rows to take. */
  where?: string;
  /** Fields that hold binary floating-point or decimal numbers, which the engine spells in its own way. */
  numbers?: Map<number, "float" | "decimal">;
}

/** A way for an engine to read the file itself. */
export interface Direct extends Findings {
  part: Part;
  /** Counts the rows independently of the engine. Nothing, if the file proves too irregular for a scan. */
  check(): Promise<{ rows: number } | undefined>;
}

/** The ways to read one file. At least one of them is there. */
export interface Reader {
  direct?: Direct;
  /** Streams the file's rows through Node. It copes with anything, and is slower. */
  convert?(staging: Staging, batches?: Batches): Promise<Findings>;
}
