import type { Batches } from "../batches";
import { FileFault } from "../fault";
import { listed, matchHeaders, missingColumns, quoted } from "../headers";
import { MAX_JSON_DEPTH } from "../limits";
import type { Findings, TextFile } from "../reader";
import type { Staging } from "../staging";
import { readText } from "../text/decode";
import { isCopiable, LONGEST_TEXT, withCopier, type RecordCopier } from "./copier";
import { JsonCursor } from "./cursor";
import { isRecord, RecordPaths } from "./paths";
import { isObject, parseJson, tooDeep } from "./values";

/** Streams the records of a JSON array, of an array inside a wrapping object, or of objects one after another. */
export async function convertDocument(
  file: TextFile,
  staging: Staging,
  batches?: Batches,
): Promise<Findings> {
  const pieces = readText(file.path, file.encoding, file.signal);
  try {
    const paths = new RecordPaths(file.contract);
    return await withCopier({ file, paths, spacing: "array" }, batches, (copier) =>
      new DocumentWalk(new JsonCursor(pieces), file, paths, staging, copier).run(),
    );
  } finally {
    await pieces.return(undefined);
  }
}

/** How many of an array's objects may fail to look like records before the array is taken for something else. */
const PATIENCE = 20;

class DocumentWalk {
  private position = 0;
  /** The path of the array that has the records. It is empty at the top level. */
  private home?: string;
  private readonly ignored = new Set<string>();
  private hasEmptyArray = false;
  private readonly keysSeen = new Set<string>();

  constructor(
    private readonly cursor: JsonCursor,
    private readonly file: TextFile,
    private readonly paths: RecordPaths,
    private readonly staging: Staging,
    private readonly copier?: RecordCopier,
  ) {}

  async run(): Promise<Findings> {
    const { cursor } = this;
    const { contract } = this.file;
    for (let next = await cursor.peek(); next; next = await cursor.peek()) {
      if (next !== "[" && next !== "{") throw cursor.unexpected();
      if (next === "{" && (this.home === "" || (this.home === undefined && (await this.isAtRecord())))) {
        this.home = "";
        this.add(await cursor.take());
      } else await this.visit([]);
      await cursor.accept(",");
    }
    const isEmptyExport = this.hasEmptyArray && this.ignored.size === 0 && !this.keysSeen.has("error");
    if (this.home === undefined && !isEmptyExport) {
      const required = contract.columns.filter((column) => !column.optional);
      const keys = [...this.keysSeen];
      const found = matchHeaders(keys, contract);
      const absent = required.filter((column) => !found.has(column));
      const cause = absent.length > 0 ? `: it ${missingColumns(absent, keys, contract).message}` : ".";
      throw new FileFault(
        `has no array of this source's records${cause}`,
        `Check the file. If the records are in it, give their path as records: in ${contract.file}.`,
      );
    }
    const findings = this.paths.findings();
    const others = [...this.ignored].map(quoted);
    if (others.length > 0) findings.warnings.push(`has other arrays, which were ignored: ${listed(others)}.`);
    return findings;
  }

  private async isAtRecord(): Promise<boolean> {
    const value = parseJson((await this.cursor.preview()) ?? "");
    if (!isObject(value)) return false;
    const { contract } = this.file;
    // A wrapper's own keys, such as status and id, can happen to be columns too.
    const wraps = Object.values(value).some(
      (inner) => Array.isArray(inner) && isObject(inner[0]) && isRecord(inner[0], contract),
    );
    return !wraps && isRecord(value, contract);
  }

  private async visit(keys: string[]): Promise<void> {
    const { cursor } = this;
    if (keys.length > MAX_JSON_DEPTH) throw tooDeep();
    if (await cursor.accept("[")) return this.visitArray(keys.join("."));
    if (!(await cursor.accept("{"))) return void (await cursor.take());
    await cursor.eachItem("}", async () => {
      const key = await cursor.key();
      if (key === undefined) throw cursor.unexpected();
      if (this.keysSeen.size < 100) this.keysSeen.add(key);
      await this.visit([...keys, key]);
    });
  }

  private async visitArray(path: string): Promise<void> {
    const { contract } = this.file;
    let isHome = path === "" || path === this.home || path === contract.records;
    if (isHome) this.settle(path);
    const undecided: string[] = [];
    await this.cursor.eachItem("]", async () => {
      if (isHome && this.copier) await this.copyAlike(this.copier);
      const text = await this.cursor.take();
      if (isHome) return this.add(text);
      if (undecided.length >= PATIENCE) return;
      undecided.push(text);
      const value = parseJson(text);
      if (!isObject(value)) return;
      // pandas describes its columns there.
      if (path === "schema.fields") return;
      if (this.ignored.size < 100) this.ignored.add(path);
      for (const key of Object.keys(value)) if (this.keysSeen.size < 100) this.keysSeen.add(key);
      if (contract.records || !isRecord(value, contract)) return;
      isHome = true;
      this.settle(path);
      for (const earlier of undecided) this.add(earlier);
    });
    this.hasEmptyArray ||= undecided.length === 0;
  }

  /** Copies the records ahead that show nothing new, and stops at one that does, or at the last that is at hand. */
  private async copyAlike(copier: RecordCopier): Promise<void> {
    await this.cursor.peek();
    const records: string[] = [];
    this.cursor.skip((ahead) => {
      let start = 0;
      for (const end of copier.shape.ends(ahead.slice(0, LONGEST_TEXT), 0)) {
        const record = ahead.slice(start, ahead.lastIndexOf(",", end - 1));
        if (!isCopiable(record)) break;
        records.push(record.replace(/[\r\n]\s*/g, ""));
        start = end;
      }
      return start;
    });
    if (records.length === 0) return;
    this.position += records.length;
    copier.copy(`${records.join("\n")}\n`, records.length);
    await copier.handOver();
  }

  private settle(path: string): void {
    if (this.home !== undefined && this.home !== path) {
      throw new FileFault(
        `has records in two places, ${quoted(this.home)} and ${quoted(path)}.`,
        `Say which to read with records: in ${this.file.contract.file}.`,
      );
    }
    this.home = path;
    this.ignored.delete(path);
  }

  /** The brackets of the text balance, so that a fault inside it costs one record and no more. */
  private add(text: string): void {
    const value = parseJson(text);
    this.position++;
    if (isObject(value)) this.staging.data.add(this.position, this.paths.flatten(value));
    else this.staging.reject(this.position, value === undefined ? "invalid_json" : "not_an_object", text);
    this.copier?.holdPlace(isObject(value) && isCopiable(text) ? value : undefined);
  }
}
