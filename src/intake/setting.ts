import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type Node } from "yaml";
import { DecantError } from "../errors";
import { nearest } from "./headers";

/** A value in the YAML, which knows its own line. */
export class Setting {
  constructor(
    readonly key: string,
    private readonly node: unknown,
    private readonly place: (offset: number) => string,
    private readonly offset: number,
  ) {}

  get isMap(): boolean {
    return isMap(this.node);
  }

  /** As `file:line`. */
  get where(): string {
    return this.place(this.offset);
  }

  refuse(cause: string, nextStep?: string): never {
    throw new DecantError(`${this.where}: ${cause}`, nextStep);
  }

  text(): string {
    const { node } = this;
    if (isAlias(node)) this.refuse(`A value that starts with * needs quotes: "*${node.source}".`);
    const value = isScalar(node) && node.value !== null ? (node.source ?? "") : "";
    return value || this.refuse(`${this.key} must be text, and not empty.`);
  }

  texts(): string[] {
    const items = isSeq(this.node) ? this.node.items : [this.node];
    return items.map((item) => new Setting(this.key, item, this.place, this.offset).text());
  }

  /** As `texts`, for a list in which NULL is a word like any other. */
  words(): string[] {
    const items = isSeq(this.node) ? this.node.items : [this.node];
    return items.map(
      (item) =>
        (isScalar(item) && item.source) || new Setting(this.key, item, this.place, this.offset).text(),
    );
  }

  /** The items of a list, each on its own line. `what` names one in messages. */
  items(what: string): Setting[] {
    if (!isSeq(this.node)) return this.refuse(`${this.key} must be a list, with a dash before each item.`);
    return this.node.items.map(
      (item) => new Setting(what, item, this.place, (item as Node | null)?.range?.[0] ?? this.offset),
    );
  }

  flag(): boolean {
    const value = isScalar(this.node) ? this.node.value : undefined;
    return typeof value === "boolean" ? value : this.refuse(`${this.key} must be true or false.`);
  }

  oneOf<T extends string>(choices: readonly T[]): T {
    const value = this.text();
    return (
      choices.find((choice) => choice === value) ??
      this.refuse(`${this.key} cannot be "${value}".`, `Use one of ${choices.join(", ")}.`)
    );
  }

  entries(): Setting[] {
    if (!isMap(this.node)) return this.refuse(`${this.key} must be a map, with one "key: value" to a line.`);
    return this.node.items.map(({ key, value }) => {
      const offset = (key as Node | null)?.range?.[0] ?? this.offset;
      return new Setting(new Setting("A key", key, this.place, offset).text(), value, this.place, offset);
    });
  }

  settings(known: string[]): Partial<Record<string, Setting>> {
    const entries = this.entries();
    const unknown = entries.find(({ key }) => !known.includes(key));
    unknown?.refuse(
      `"${unknown.key}" is not a setting. The nearest is "${nearest(unknown.key, known)}".`,
      `The settings here are ${known.join(", ")}.`,
    );
    return Object.fromEntries(entries.map((entry) => [entry.key, entry]));
  }
}

/** The top of a YAML file. `what` names the document in messages, as in "A contract". */
export function readSettings(yamlText: string, file: string, what: string): Setting {
  const lineCounter = new LineCounter();
  const place = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const document = parseDocument(yamlText, { lineCounter, prettyErrors: false });
  const [error] = document.errors;
  if (error)
    throw new DecantError(
      `${place(error.pos[0])}: ${error.message}.`,
      "Mend the YAML. Text that holds a colon needs quotes.",
    );

  return new Setting(what, document.contents, place, 0);
}
