import { CHANGES, type Action } from "../../../compile/action";
import { SqlError } from "../../../engines/engine";
import { mentionsIn } from "../../../sql/mentions";
import { DEFAULT_SCHEMA } from "../../../sql/statements";
import { from, type Flow } from "../sql/flow";
import type { Parser } from "../sql/parser";
import { traceQuery } from "../sql/queries";
import { opaque, renamed, same, type Relation } from "../sql/relation";
import { scopeOf, type Macro, type Surroundings } from "../sql/scope";
import type { Tables } from "./tables";

const keyOf = (schema: string, name: string): string =>
  `${schema === "" || same(schema, "temp") ? DEFAULT_SCHEMA : schema}.${name}`;

/** One action's statements, with the temporary tables and variables that they share. */
export class Session implements Surroundings {
  readonly temporaries = new Map<string, Relation>();
  readonly variables = new Map<string, Flow>();
  /** The table being written. What is read of it is followed through, as a column is not its own source. */
  target = "";
  private inputs: string[] = [];

  constructor(
    readonly parser: Parser,
    readonly tables: Tables,
    private readonly action: Pick<Action, "dependencies">,
  ) {}

  /** SQL that cannot be followed gives columns that say so. */
  async trace(sql: string): Promise<Relation> {
    this.noteInputs(sql);
    try {
      return renamed(await traceQuery(scopeOf(this), await this.parser.query(sql)));
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      return opaque(this.untraced(`its SQL cannot be read: ${error.message.split("\n")[0]}`));
    }
  }

  noteInputs(sql: string): void {
    const named = mentionsIn(sql).map(({ name }) => name.replace(CHANGES, ""));
    const all = [...this.action.dependencies, ...named].filter((name) => this.tables.has(name));
    this.inputs = [...new Set([...this.inputs, ...all.map((name) => this.tables.get(name).name)])];
  }

  /** A table as it is now, to be changed. */
  held(name: string): Relation {
    return (
      this.temporaries.get(name.toLowerCase()) ??
      this.tables.get(name).now ??
      opaque(this.untraced(`${name} has been dropped`))
    );
  }

  hold(name: string, relation: Relation | undefined, isTemporary = false): void {
    const key = name.toLowerCase();
    if (!isTemporary && !this.temporaries.has(key)) this.tables.set(name, relation);
    else if (relation) this.temporaries.set(key, relation);
    else this.temporaries.delete(key);
  }

  table(schema: string, table: string): Relation {
    if (schema === "" && /\.\w+$/.test(table))
      return opaque(from("untraced", `${table} is a file outside the lake`));
    const name = keyOf(schema, table.replace(CHANGES, ""));
    const isHeld = same(name, this.target) || this.temporaries.has(name.toLowerCase());
    return isHeld ? this.held(name) : this.tables.read(name);
  }

  macro(schema: string, name: string): Macro[] | string | undefined {
    return this.tables.macros.get(keyOf(schema, name).toLowerCase());
  }

  variable(name: string): Flow | undefined {
    return this.variables.get(name.toLowerCase());
  }

  untraced(reason: string): Flow {
    return from("untraced", reason, ...this.inputs.filter((name) => !same(name, this.target)));
  }
}
