import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { DecantError } from "../errors";
import { parseContract } from "../intake/parse-contract";
import { tablesIn, trimmed } from "../sql/tokens";
import {
  CHANGES,
  statementsOf,
  type Action,
  type Expectation,
  type Incremental,
  type Script,
} from "./action";
import { nameOf, type CompiledAction, type CompiledTable } from "./compiled-graph";
import type { Compilation } from "./dataform";
import { digest } from "./digest";
import { narrowToOwnEntries, noteEffects } from "./effects";
import { rankByModification } from "./file-order";
import { inDependencyOrder, withFingerprints } from "./fingerprints";
import { noteKeys } from "./keys";
import { cloudActions, configRefusal, refuseNamesakes, scriptRefusal } from "./refusals";

/** What includes/model.js leaves in an action's metadata. */
interface Metadata {
  domain?: string;
  source?: { name: string; contract: string; landing: string };
  accountsFor?: string;
  references?: Action["references"];
  expectation?: Omit<Expectation, "assertion">;
  /** For an assertion: the table that it was declared beside. */
  parent?: string;
  /** For a view that only unit tests use: the model whose query it has. */
  standsInFor?: string;
}

/** Turns Dataform's graph into actions, in dependency order. */
export function toActions(root: string, compilation: Compilation): Action[] {
  const { graph } = compilation;
  refuseNamesakes(graph);
  const { sources } = compilation;
  const includes = digest([...sources].filter(([file]) => file.startsWith("includes/")).sort());
  const sourceHash = (file: string): string => digest(sources.get(file), includes);
  const common = (compiled: CompiledAction, kind: Action["kind"], script: Script): Action =>
    baseAction(compiled, kind, script, sourceHash);

  const models = (graph.tables ?? []).filter((table) => !metadataOf(table).standsInFor);
  const tables = models.map((table): Action => {
    const script = scriptOf(table.preOps, table.query, table.postOps);
    const action = common(table, table.type === "view" ? "view" : "table", script);
    if (table.type === "view")
      return { ...action, storedSql: script.query, materialized: table.materialized };
    const source = sourceOf(root, action, metadataOf(table));
    return {
      ...action,
      source,
      incremental: table.type === "incremental" ? incrementalOf(table) : undefined,
    };
  });
  const actions = [
    ...(graph.declarations ?? []).map((each) => common(each, "declaration", scriptOf())),
    ...tables,
    ...(graph.operations ?? []).map((each) => common(each, "operation", scriptOf(each.queries))),
    ...cloudActions(graph).map(([each, refusal]) => ({ ...common(each, "operation", scriptOf()), refusal })),
  ];

  // A table's expectations are checked while it is written, so they join it and leave the graph.
  const owners = new Map<string, string>();
  const declaredByModel: Action[] = [];
  for (const assertion of graph.assertions ?? []) {
    const action = common(assertion, "assertion", scriptOf([], assertion.query));
    const { expectation, parent } = metadataOf(assertion);
    action.parent = assertion.parentAction ? nameOf(assertion.parentAction) : parent;
    const owner = tables.find((table) => table.name === action.parent && table.kind === "table");
    if (owner && expectation) {
      // Drop rules shape the table, so they hold even when assertions are disabled.
      if (!action.disabled || expectation.action === "drop")
        owner.expectations.push({ ...expectation, assertion: action.name });
      owners.set(action.name, owner.name);
    } else actions.push(action);
    if (parent) declaredByModel.push(action);
  }
  for (const action of actions) {
    action.dependencies = [...new Set(action.dependencies.map((name) => owners.get(name) ?? name))];
    action.refusal ??= scriptRefusal(action);
  }
  noteKeys(actions);
  noteEffects(actions);
  for (const check of declaredByModel) narrowToOwnEntries(check, tables);
  rankByModification(actions);
  return withFingerprints(inDependencyOrder(actions));
}

function baseAction(
  compiled: CompiledAction,
  kind: Action["kind"],
  script: Script,
  sourceHash: (file: string) => string,
): Action {
  const name = nameOf(compiled.target);
  const file = compiled.fileName?.replaceAll("\\", "/") ?? "";
  const { domain, accountsFor, references = {} } = metadataOf(compiled);
  const columns = compiled.actionDescriptor?.columns ?? [];
  return {
    name,
    kind,
    file,
    description: compiled.actionDescriptor?.description,
    columnDescriptions: Object.fromEntries(
      columns.map((each) => [each.path.join("."), each.description ?? ""]),
    ),
    tags: compiled.tags ?? [],
    disabled: compiled.disabled ?? false,
    dependencies: (compiled.dependencyTargets ?? []).map(nameOf),
    after: [],
    script,
    expectations: [],
    uses: { names: [], sources: [] },
    writes: [],
    refusal: configRefusal(compiled),
    domain,
    accountsFor,
    references,
    fedByLanding: false,
    fedOtherwise: false,
    fingerprint: "",
    ancestry: "",
    sourceHash: sourceHash(file),
  };
}

function metadataOf(compiled: CompiledAction): Metadata {
  const json = compiled.actionDescriptor?.metadata?.extraProperties?.fields?.decant?.stringValue;
  return json ? (JSON.parse(json) as Metadata) : {};
}

function scriptOf(before: string[] = [], query = "", after: string[] = []): Script {
  const present = (statements: string[]): string[] => statements.map(trimmed).filter(Boolean);
  return { before: present(before), query: trimmed(query), after: present(after) };
}

function incrementalOf(table: CompiledTable): Incremental {
  const script = scriptOf(
    table.incrementalPreOps,
    table.incrementalQuery ?? table.query,
    table.incrementalPostOps,
  );
  if (table.where?.trim())
    script.query = `SELECT * FROM (\n${script.query}\n) AS subquery WHERE ${table.where}`;
  const changes = statementsOf(script)
    .flatMap(tablesIn)
    .filter((name) => name.endsWith(CHANGES));
  return {
    script,
    uniqueKey: table.uniqueKey ?? [],
    partitionFilter: table.bigquery?.updatePartitionFilter,
    predicates: table.bigquery?.incrementalPredicates?.filter((each) => each.trim()) ?? [],
    overwrites: table.incrementalStrategy === "INSERT_OVERWRITE" ? table.bigquery?.partitionBy : undefined,
    onSchemaChange: table.onSchemaChange ?? "IGNORE",
    protected: table.protected ?? false,
    tracks: [...new Set(changes)].map((name) => name.slice(0, -CHANGES.length)),
  };
}

function sourceOf(root: string, action: Action, { source }: Metadata): Action["source"] {
  if (!source) return undefined;
  const file = posix.join(posix.dirname(action.file), source.contract);
  let yaml: string;
  try {
    yaml = readFileSync(join(root, file), "utf8");
  } catch {
    throw new DecantError(
      `${action.file}: its contract, ${file}, cannot be read.`,
      "Create it, or mend the name.",
    );
  }
  return { contract: parseContract(yaml, { source: source.name, file }), landing: source.landing };
}
