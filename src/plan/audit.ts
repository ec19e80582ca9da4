import type { Action, Expectation } from "../compile/action";
import type { Step } from "./decide";
import { addDependents, namedIn, select, type Selection } from "./select";

export interface Rules {
  table: Action;
  rules: Expectation[];
}

/** What `dataform audit` checks. */
export interface AuditPlan {
  assertions: Action[];
  rules: Rules[];
  /** The bronze tables whose deliveries are to be judged. */
  sources: Action[];
  /** For a check that cannot be made: the models that it needs and the lake lacks. */
  lacking: Map<string, string[]>;
  skippedDomains: string[];
}

/** A domain that the lake has nothing of is left out, as a run leaves out one that has no files. */
export function planAudit(all: Action[], selection: Selection, stored: Set<string>): AuditPlan {
  const domains = new Set(all.flatMap(({ source, domain }) => (source && domain) || []));
  const absent = [...domains].filter(
    (each) => !all.some(({ name, domain }) => domain === each && stored.has(name)),
  );
  const members = all.filter(({ domain = "" }) => absent.includes(domain));
  const left = addDependents(all, new Set(members.map(({ name }) => name)));

  const selected = select(all, selection).filter((action) => !action.disabled);
  const present = selected.filter(({ name }) => !left.has(name));
  const named = namedIn(all, selection);
  const assertions = present.filter(({ kind }) => kind === "assertion");
  const rules = all.flatMap((table) => {
    const own = table.expectations.filter(({ assertion }) => present.includes(table) || named.has(assertion));
    return own.length > 0 && !table.disabled && !left.has(table.name) ? [{ table, rules: own }] : [];
  });

  const models = new Set(
    all.flatMap(({ kind, name, disabled }) =>
      (kind === "table" || kind === "view") && !disabled ? name : [],
    ),
  );
  const lacking = new Map<string, string[]>();
  for (const { name, kind, dependencies } of [...assertions, ...rules.map(({ table }) => table)]) {
    const unbuilt = (kind === "assertion" ? dependencies : [name]).filter(
      (each) => models.has(each) && !stored.has(each),
    );
    if (unbuilt.length > 0) lacking.set(name, unbuilt);
  }
  return {
    assertions,
    rules,
    // A source that has never had a file is as stale as can be.
    sources: selected.filter(({ source }) => source),
    lacking,
    skippedDomains: absent.filter((each) => selected.some(({ domain }) => domain === each) || named.size > 0),
  };
}

/**
 * The rules that a run must check on stored rows, since writing did not: those that it asks for by name, and the `fail`
 * rules of a table that kept its old rows through a change of its SQL or its rules.
 */
export function rulesToRecheck(
  all: Action[],
  named: Set<string>,
  steps: Map<string, Step>,
  stored: Set<string>,
): Rules[] {
  return all.flatMap((table) => {
    const { work, keepsOldRows } = steps.get(table.name) ?? {};
    const rules = table.expectations.filter(
      ({ assertion, action }) => named.has(assertion) || (keepsOldRows && action === "fail"),
    );
    return rules.length > 0 && work !== "build" && stored.has(table.name) ? [{ table, rules }] : [];
  });
}
