// How a model's SQL ranks landing files. The includes rank them by name; only the runner knows their times.
import { text } from "../sql/quote";
import { scriptsOf, statementsOf, type Action } from "./action";

/** The comment with which `dedupe.LATER_FILE` begins. */
const MARK = "/* order: modified */";
/** `dedupe.LATER_FILE` in includes that rank names letter by letter, and have no such comment. */
const BY_LETTER = "regexp_extract(source_file, '([^/]*)$', 1) DESC, source_file DESC";

/** Makes each action that is built on a contract with `order: modified` rank its files by their times first. */
export function rankByModification(actions: Action[]): void {
  const tables = new Map<Action, string[]>();
  for (const bronze of actions.filter(({ source }) => source?.contract.order === "modified")) {
    for (const action of builtOn(bronze, actions))
      tables.set(action, [...(tables.get(action) ?? []), bronze.name]);
  }
  for (const [action, names] of tables) {
    // The inner names differ from source_file, so that this one means the model's own row.
    const term = `(SELECT MAX(ranked_at) FROM (
      SELECT source_file AS ranked_file, modified_at AS ranked_at FROM \`control.source_files\`
      WHERE model IN (${names.map(text).join(", ")})
    ) AS ranks WHERE ranked_file = source_file) DESC NULLS LAST,`;
    const ranked = (sql: string): string => sql.replaceAll(MARK, () => term);
    for (const script of scriptsOf(action)) {
      script.before = script.before.map(ranked);
      script.query = ranked(script.query);
      script.after = script.after.map(ranked);
    }
    action.storedSql &&= ranked(action.storedSql);
  }
}

/** The first action built on a bronze table that ranks its files letter by letter. */
export function rankerByLetter(bronze: Action, actions: Action[]): Action | undefined {
  return builtOn(bronze, actions).find(({ script }) =>
    statementsOf(script).some((sql) => sql.includes(BY_LETTER)),
  );
}

function builtOn(bronze: Action, actions: Action[]): Action[] {
  const reached = new Set([bronze]);
  for (const { name } of reached) {
    for (const action of actions) if (action.dependencies.includes(name)) reached.add(action);
  }
  return [...reached].slice(1);
}
