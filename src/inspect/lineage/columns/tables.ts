import { from, NOTHING, type Flow } from "../sql/flow";
import { isListed, type Relation } from "../sql/relation";
import type { Macro } from "../sql/scope";

export interface Table {
  name: string;
  /** Nothing once it is dropped. */
  now?: Relation;
  /** What it held when another table was made from it, if statements have changed it since. */
  before: Relation[];
  isRead: boolean;
}

/** The project's tables and macros, as its actions leave them one after another. SQL ignores the case of their names. */
export class Tables {
  readonly macros = new Map<string, Macro[] | string>();
  private readonly byName = new Map<string, Table>();
  /** What was assumed of tables that were read before any action made them. */
  private readonly externals = new WeakSet<Relation>();

  /** @param columnsOf A table's columns, where something other than its SQL tells them. */
  constructor(readonly columnsOf: (table: string) => string[] | undefined) {}

  all(): Table[] {
    return [...this.byName.values()];
  }

  /** One that no action has made so far is taken to be made elsewhere. */
  get(name: string): Table {
    if (!this.has(name)) this.set(name, this.external(name));
    return this.byName.get(name.toLowerCase())!;
  }

  has(name: string): boolean {
    return this.byName.has(name.toLowerCase());
  }

  set(name: string, now: Relation | undefined): void {
    const old = this.byName.get(name.toLowerCase());
    const isNeeded = old?.isRead && old.now && !this.externals.has(old.now);
    const before = [...(old?.before ?? []), ...(isNeeded ? [old.now!] : [])];
    this.byName.set(name.toLowerCase(), { name: old?.name ?? name, now, before, isRead: false });
  }

  /** A table as another one's SQL sees it: each column is a link to it. */
  read(wanted: string): Relation {
    const table = this.get(wanted);
    const { name, now } = table;
    table.isRead = true;
    const link = (column: string): Flow => from("column", name, column);
    const unlisted = (now?.unlisted ?? []).map((each) => ({
      ...each,
      table: name,
      named: (column: string) => each.named(column) && link(column),
      all: each.isDoubtful ? NOTHING : from("untraced", `not all columns of ${name} are known`, name),
    }));
    return {
      fields: (now?.fields ?? []).map((field) => ({ name: field.name, flow: link(field.name) })),
      unlisted: now && isListed(now) ? unlisted.slice(0, 1) : unlisted.filter((each) => !each.isDoubtful),
      rows: from("rows", name),
    };
  }

  private external(name: string): Relation {
    const isControl = name.startsWith("control.");
    const flow = isControl
      ? from("generator", "the run's records")
      : from("untraced", `${name} is made outside the project`);
    const columns = this.columnsOf(name);
    const relation = {
      fields: (columns ?? []).map((column) => ({ name: column, flow })),
      unlisted: columns ? [] : [{ named: () => flow, all: flow }],
      rows: isControl ? NOTHING : flow,
    };
    this.externals.add(relation);
    return relation;
  }
}
