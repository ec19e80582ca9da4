import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync, type BigIntStats } from "node:fs";
import { dirname } from "node:path";
import type { Content } from "./content";
import { stampOf, type LocalFile } from "./walk";

/** What reading a file has shown. It holds for as long as the file's stamp does. */
export interface Facts {
  stamp: string;
  /** The names in an archive. */
  entries?: string[];
  /** By position in `entries`, or at 0 for a file that is no archive. */
  contents: Partial<Record<number, Content>>;
}

/** Spares a run from reading unchanged files. Losing it costs time and nothing else. */
export class LandingMemory {
  private readonly saved: string = "{}";
  private readonly before = new Map<string, Facts | null>();
  private readonly after = new Map<string, Facts>();

  constructor(private readonly file?: string) {
    try {
      this.saved = file ? readFileSync(file, "utf8") : "{}";
      this.before = new Map(Object.entries(JSON.parse(this.saved) as Record<string, Facts>));
    } catch {
      // Absent or damaged: every file is read again.
    }
  }

  /** What is known of a file, for the caller to add to. */
  recall({ path, stats }: LocalFile): Facts {
    const stamp = stampOf(stats);
    const known = this.before.get(path);
    const facts = known?.stamp === stamp && known.contents ? known : { stamp, contents: {} };
    if (isSettled(stats)) this.after.set(path, facts);
    return facts;
  }

  save(): void {
    const text = JSON.stringify(Object.fromEntries(this.after));
    if (!this.file || text === this.saved) return;
    const draft = `${this.file}.${randomUUID()}.tmp`;
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      try {
        writeFileSync(draft, text);
        renameSync(draft, this.file);
      } finally {
        rmSync(draft, { force: true });
      }
    } catch {
      // A read-only or full disk is for the run itself to report.
    }
  }
}

/** A second write within one tick of the file system's clock would leave the stamp as it is. */
function isSettled({ ctimeMs, ctimeNs }: BigIntStats): boolean {
  const tick = ctimeNs % 1_000_000_000n === 0n ? 2_000 : 20;
  return Math.abs(Date.now() - Number(ctimeMs)) > tick;
}
