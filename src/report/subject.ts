import { WARN_TAG, type Action } from "../compile/action";
import type { Project } from "../compile/project";
import type { Row } from "../engines/engine";
import type { Reader } from "../inspect/reader";
import type { Rule } from "./data";

/** What a report is about: a project as it is today, and its lake as one run left it. The two can differ. */
export class Subject {
  private readonly actions: Map<string, Action>;

  constructor(
    readonly project: Project,
    readonly reader: Reader,
  ) {
    this.actions = new Map(project.actions.map((action) => [action.name, action]));
  }

  action(name: string): Action | undefined {
    return this.actions.get(name);
  }

  /** Whether the lake's copy was built from another definition than today's. */
  isOutdated(name: string): boolean {
    const [action, built] = [this.action(name), this.reader.manifest.builds[name]];
    return action !== undefined && built !== undefined && built.fingerprint !== action.fingerprint;
  }

  /** An assertion that stands alone is in the domain of what it reads. */
  domainOf(name: string): string {
    const action = this.action(name);
    const inputs = action?.kind === "assertion" ? action.dependencies : [];
    return action?.domain ?? inputs.map((input) => this.action(input)?.domain).find(Boolean) ?? "";
  }

  /** The checks on a table, named as control.quality_log names them. */
  rulesOn({ name, expectations }: Action): Rule[] {
    const assertions = this.project.actions.filter(
      (each) =>
        each.kind === "assertion" &&
        !each.disabled &&
        (each.parent ? each.parent === name : each.name === name || each.dependencies.includes(name)),
    );
    return [
      ...expectations.map(({ rule, action, condition }) => ({
        model: name,
        rule,
        action,
        description: condition,
      })),
      ...assertions.map(ruleOf),
    ];
  }

  /** Runs SQL that names tables in backticks. */
  async query(sql: string): Promise<Row[]> {
    await this.reader.catalog.bindFor(sql);
    return this.reader.duckDb.query(sql);
  }
}

function ruleOf({ name, parent, tags, description }: Action): Rule {
  const model = parent ?? name;
  const rule = name.slice(name.indexOf(".") + 1).replace(`${model.replace(".", "_")}_`, "");
  return { model, rule, action: tags.includes(WARN_TAG) ? "warn" : "fail", description };
}
