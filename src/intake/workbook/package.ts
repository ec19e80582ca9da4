import { posix } from "node:path";
import { FileFault } from "../fault";
import type { ZipEntry } from "../landing/zip";
import { MAX_WORKBOOK_BYTES } from "../limits";
import { SAVE_AS_CSV, unreadable } from "./book";
import { readXml, type XmlListener } from "./xml";

export interface Relation {
  id: string;
  /** The last word of its type, which the strict and transitional standards share. */
  type: string;
  part: string;
}

export function checkSize(bytes: number): void {
  if (bytes <= MAX_WORKBOOK_BYTES) return;
  throw new FileFault(
    `unpacks to over ${MAX_WORKBOOK_BYTES >> 20} MB, the limit for a workbook.`,
    SAVE_AS_CSV,
  );
}

/** Names of parts are equal whatever their case, slashes and percent escapes. */
function keyOf(name: string): string {
  const decoded = name.replace(/(%[\da-f]{2})+/gi, (run) =>
    Buffer.from(run.replaceAll("%", ""), "hex").toString(),
  );
  return posix.join("/", decoded.replaceAll("\\", "/")).normalize().toLowerCase();
}

/** The parts of a zipped workbook. */
export class Package {
  private readonly parts: Map<string, ZipEntry>;
  private unpacked = 0;

  constructor(entries: ZipEntry[]) {
    this.parts = new Map(entries.map((entry) => [keyOf(entry.name), entry]));
  }

  has(name: string): boolean {
    return this.parts.has(keyOf(name));
  }

  async read(name: string, listener: XmlListener): Promise<void> {
    const part = this.parts.get(keyOf(name));
    if (!part) throw unreadable(`it lacks its part ${name}`);
    checkSize((this.unpacked += part.size));
    await readXml(`its part ${part.name}`, part.read(), listener);
  }

  /** Checks the size and checksum of every part, for a reader that checks neither. Gives their size in all. */
  async verify(): Promise<number> {
    const parts = [...this.parts.values()];
    const size = parts.reduce((sum, part) => sum + part.size, 0);
    checkSize(size);
    for (const part of parts) for await (const chunk of part.read()) void chunk;
    return size;
  }

  /** What a part refers to. The package itself is the part with no name. */
  async relations(owner: string): Promise<Relation[]> {
    const { dir, base } = posix.parse(posix.join("/", owner));
    const list = posix.join(dir, "_rels", `${base}.rels`);
    const relations: Relation[] = [];
    if (!this.has(list)) return relations;
    await this.read(list, {
      open: (name, { Id = "", Type = "", Target = "" }) => {
        if (name !== "Relationship") return;
        const target = Target.replaceAll("\\", "/");
        const proper = posix.resolve(dir, target);
        // Some writers give a path from the root, and leave out its first slash.
        const part = !this.has(proper) && this.has(target) ? target : proper;
        relations.push({ id: Id, type: posix.basename(Type), part });
      },
    });
    return relations;
  }

  /** The part that lists the sheets of an Excel workbook. */
  async mainPart(): Promise<string | undefined> {
    const stated = (await this.relations("")).filter(({ type }) => type === "officeDocument");
    const names = [...stated.map(({ part }) => part), "xl/workbook.xml", "xl/workbook.bin"];
    return names.find((name) => this.has(name));
  }
}
