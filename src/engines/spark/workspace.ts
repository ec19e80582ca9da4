import { name as quoted } from "../../sql/quote";
import type { Relation } from "./connect/protocol";
import type { Session } from "./connect/session";
import { inOnePartition } from "./relations";

/** What a name stands for. */
export interface Binding {
  kind: "table" | "view" | "scan";
  relation: Relation;
  /** The names that a view reads. */
  reads: string[];
  /** In its own files; an estimate for a scan. */
  rows: number;
}

/** The names that an engine has bound. The server hears of one only when a statement needs it. */
export class Bindings {
  private readonly byName = new Map<string, Binding>();

  set(name: string, binding: Binding): void {
    this.byName.set(name.toLowerCase(), binding);
  }

  /** The bindings behind some names, each after those that it reads. */
  behind(names: string[]): Map<string, Binding> {
    const [found, seen] = [new Map<string, Binding>(), new Set<string>()];
    const visit = (name: string) => {
      const key = name.toLowerCase();
      const binding = this.byName.get(key);
      if (!binding || seen.has(key)) return;
      seen.add(key);
      binding.reads.forEach(visit);
      found.set(key, binding);
    };
    names.forEach(visit);
    return found;
  }
}

/** A session, and the bindings that it has as temporary views. */
export class Workspace {
  private readonly views = new Map<string, { binding: Binding; created: Promise<unknown> }>();

  /** With `single`, each table is one partition, which Spark joins, groups and sorts with no shuffle. */
  constructor(
    readonly session: Session,
    private readonly single: boolean,
  ) {}

  async provide(bindings: Map<string, Binding>): Promise<void> {
    const needed: Promise<unknown>[] = [];
    for (const [name, binding] of bindings) {
      let view = this.views.get(name);
      if (view?.binding !== binding) {
        const inputs = binding.kind === "view" ? [...needed] : [];
        const created = Promise.allSettled([view?.created, ...inputs]).then(() => this.create(name, binding));
        this.views.set(name, (view = { binding, created }));
      }
      needed.push(view.created);
    }
    await Promise.all(needed);
  }

  private create(name: string, { kind, relation }: Binding): Promise<unknown> {
    const input = this.single && kind === "table" ? inOnePartition(relation) : relation;

    return this.session.execute({ command: { createView: { input, name: quoted(name), replace: true } } });
  }
}
