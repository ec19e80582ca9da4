import { DIFFERENCES, differencesIn, type Difference } from "../sql/differences";
import { scriptsOf, statementsOf, type Action } from "./action";
import type { Compilation } from "./dataform";
import { Source } from "./source";

const MOST_PLACES = 6;

interface Use {
  file: string;
  sql: string;
  offset: number;
}

/** One warning for each construct that means something else in BigQuery, with where the project uses it. */
export function dialectWarnings(actions: Action[], { graph, sources }: Compilation): string[] {
  const { engine, sqlDialect } = graph.projectConfig.vars ?? {};
  const isNative = /^(duckdb|spark)$/i.test(sqlDialect ?? "") || actions.some((action) => action.domain);
  const watched = DIFFERENCES.filter(
    (each) => (each.inAnyProject || !isNative) && (each.onSpark || engine !== "spark"),
  );

  const uses = new Map(watched.map((difference): [Difference, Use[]] => [difference, []]));
  for (const action of actions.filter(({ disabled }) => !disabled)) {
    const conditions = action.expectations.map(({ condition }) => condition);
    for (const sql of new Set([...scriptsOf(action).flatMap(statementsOf), ...conditions])) {
      // Only escapes are left to look for, and the shipped models are long.
      if (isNative && !/(?<!\\)\\[b?]/.test(sql)) continue;
      for (const { difference, offset } of differencesIn(sql, watched))
        uses.get(difference)?.push({ file: action.file, sql, offset });
    }
  }
  return [...uses].flatMap(([{ says }, found]) => (found.length > 0 ? warning(says, found, sources) : []));
}

function warning(says: string, uses: Use[], sources: Map<string, string>): string {
  const places = new Set<string>();
  const unlisted = new Set<string>();
  for (const [index, { file, sql, offset }] of uses.entries()) {
    // An include can put hundreds of uses on one line, and finding a line takes time.
    if (places.size === MOST_PLACES || index >= 5 * MOST_PLACES) {
      unlisted.add(file);
      continue;
    }
    const source = new Source(file, sources.get(file) ?? "");
    places.add(source.place(source.lineBehind(sql, offset)));
  }
  const [first, ...others] = places;
  if (unlisted.size > 0)
    others.push(`further on, in ${unlisted.size === 1 ? [...unlisted][0] : `${unlisted.size} files`}`);
  return `${first}: ${says}${others.length > 0 ? `\n  Also: ${others.join("; ")}` : ""}`;
}
