// What Dataform has and a lake does not. Such an action compiles, and a run that selects it is refused.
import { DecantError } from "../errors";
import { dottedName, isTemporary, keyword, parseStatements, type Statement } from "../sql/statements";
import { significant } from "../sql/tokens";
import { scriptsOf, type Action } from "./action";
import { nameOf, type CompiledAction, type CompiledGraph, type CompiledTable } from "./compiled-graph";

type Refusal = NonNullable<Action["refusal"]>;

const LEAVE_OUT = "Set disabled: true, or leave it out with --actions or --tags.";

const REFUSED_VERBS: [RegExp, string][] = [
  [/^(GRANT|REVOKE)$/, "A lake's permissions are those of its folder."],
  [/^ROLLBACK$/, "A run is one transaction. To undo it, make it fail with error() or an assertion."],
  [/^(USE|(DROP|ALTER) SCHEMA)$/, "Name each table with its schema."],
  [
    /^(IF|LOOP|WHILE|FOR|REPEAT|RAISE|EXECUTE|CREATE PROCEDURE)$/,
    "Write the logic in JavaScript, or as a macro.",
  ],
  [
    /^CALL$/,
    "A lake has no procedures. Put their statements in the operation, or select from a table function.",
  ],
  [/^(IMPORT|LOAD DATA)$/, "Use CREATE TABLE … AS, with read_csv or read_parquet."],
];

export function configRefusal(compiled: CompiledAction & Partial<CompiledTable>): Refusal | undefined {
  if (compiled.jitCode)
    return ["Just-in-time compilation (jitCode)", "Give it a query that compiles with the project."];
  if (compiled.bigquery?.tableFormat === "ICEBERG")
    return ["An Iceberg table", "Remove its iceberg block: every table of a lake is a Delta table."];
  return undefined;
}

/** Notebooks and data preparations, which run in Google Cloud only. */
export function cloudActions(graph: CompiledGraph): [CompiledAction, Refusal][] {
  const refused = (actions: CompiledAction[] = [], feature: string): [CompiledAction, Refusal][] =>
    actions.map((action) => [action, [feature, LEAVE_OUT]]);
  return [
    ...refused(graph.notebooks, "A notebook"),
    ...refused(graph.dataPreparations, "A data preparation"),
  ];
}

export function scriptRefusal(action: Action): Refusal | undefined {
  if (
    action.kind === "view" &&
    significant(action.script.query).some((token) => keyword(token) === "GETVARIABLE")
  )
    return ["A variable in a view", "A view is read after the variable is gone. Make it a table."];
  return scriptsOf(action)
    .flatMap(({ before, after }) => parseStatements([...before, ...after]))
    .map(statementRefusal)
    .find(Boolean);
}

function statementRefusal(statement: Statement): Refusal | undefined {
  const { verb, words } = statement;
  const second = keyword(significant(statement.sql)[1]);
  // DuckDB's CALL runs a table function, such as checkpoint(). A BigQuery procedure is always in a dataset.
  if (verb === "CALL" && dottedName(significant(statement.sql), 1).parts.length === 1) return undefined;
  if (verb === "BEGIN" && second !== "" && second !== "TRANSACTION")
    return ["A BEGIN … END block", "Write its statements one after another."];
  if (verb === "CREATE SEQUENCE" && !isTemporary(statement))
    return ["CREATE SEQUENCE", "It would start again in every run. Count on from MAX() with ROW_NUMBER()."];
  if (verb === "CREATE INDEX" && words.has("UNIQUE"))
    return ["CREATE UNIQUE INDEX", "Use a uniqueKey assertion."];
  const kind = ["EXTERNAL", "SNAPSHOT"].find((word) => words.has(word));
  if (kind) return [`${kind} TABLE`, "Use CREATE TABLE … AS."];
  for (const feature of [verb, `${verb} ${second}`]) {
    const instead = REFUSED_VERBS.find(([pattern]) => pattern.test(feature))?.[1];
    if (instead) return [feature, instead];
  }
  return undefined;
}

/** Throws if a run cannot do any of these actions, with each kind of refusal once. */
export function refuseUnsupported(actions: Action[]): void {
  const kinds = new Map<string, { instead: string; refused: Action[] }>();
  for (const action of actions) {
    if (!action.refusal) continue;
    const [feature, instead] = action.refusal;
    kinds.set(feature, { instead, refused: [...(kinds.get(feature)?.refused ?? []), action] });
  }
  const lines = [...kinds].map(([feature, { instead, refused }]) => {
    const [only] = refused;
    if (only && refused.length === 1)
      return `${only.file}: ${feature} is not supported, so ${only.name} cannot run. ${instead}`;
    const list = [...new Set(refused.map(({ file }) => file))].map((file) => {
      const names = refused.filter((action) => action.file === file).map(({ name }) => name);
      return `\n  ${file}: ${names.join(", ")}`;
    });
    return `${feature} is not supported, so ${refused.length} actions cannot run. ${instead}${list.join("")}`;
  });
  if (lines.length > 0) throw new DecantError(lines.join("\n"));
}

/** A lake is one database, and its file system may ignore letter case. */
export function refuseNamesakes(graph: CompiledGraph): void {
  const seen = new Map<string, CompiledAction>();
  const { declarations = [], tables = [], operations = [], assertions = [] } = graph;
  for (const action of [...declarations, ...tables, ...operations, ...assertions]) {
    const key = nameOf(action.target).toLowerCase();
    const other = seen.get(key);
    if (other) {
      throw new DecantError(
        `${other.fileName} and ${action.fileName} both name ${nameOf(action.target)}: a lake is one database, and ignores letter case.`,
        "Give one of them another schema or name.",
      );
    }
    seen.set(key, action);
  }
}
