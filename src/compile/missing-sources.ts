import { DecantError } from "../errors";
import { keyword, parseStatements } from "../sql/statements";
import { significant, tableName } from "../sql/tokens";
import { CHANGES, scriptsOf, statementsOf, type Action, type Script } from "./action";
import type { Project } from "./project";
import { Source } from "./source";
import { didYouMean, likeliestTable } from "./suggest";

/** What an engine finds by itself: its own schemas, and a file by its name. */
const BUILT_IN =
  /^(information_schema|pg_catalog|main|temp|system)\.|\.(csv|tsv|json|jsonl|ndjson|parquet|gz)$/i;

/** What a run's catalog knows of the lake. */
interface Holdings {
  names(): string[];
  has(name: string): boolean;
  spelt(name: string): string;
  foreign(name: string): string | undefined;
}

export interface MissingSource {
  table: string;
  readers: Action[];
}

/** The tables that these actions read, and that neither the lake has nor any action of the project makes. */
export function missingSources(selected: Action[], all: Action[], lake: Holdings): MissingSource[] {
  const made = all.flatMap(({ kind, name, writes, source }) => [
    ...(kind === "declaration" ? [] : [name]),
    ...writes,
    source?.landing ?? "",
  ]);
  const known = new Set(made.map((name) => name.toLowerCase()));
  const isMissing = (table: string): boolean =>
    !known.has(table.toLowerCase()) &&
    !table.endsWith(CHANGES) &&
    !BUILT_IN.test(table) &&
    !lake.has(lake.spelt(table)) &&
    !lake.foreign(table);

  const readers = new Map<string, Action[]>();
  for (const action of selected) {
    // An incremental table may read a source in its first build only.
    const [first = [], ...others] = scriptsOf(action).map((script) => missingFrom(script, isMissing));
    for (const table of first.filter((each) => others.every((other) => other.includes(each))))
      readers.set(table, [...(readers.get(table) ?? []), action]);
  }
  if (readers.size === 0) return [];
  const attaching = all
    .flatMap(scriptsOf)
    .flatMap(({ before }) => parseStatements(before))
    .filter(({ verb }) => verb === "ATTACH");
  // What an attached database holds is known only once it is open.
  if (attaching.length > 0) return [];
  return [...readers]
    .map(([table, actions]) => ({ table, readers: actions }))
    .sort((a, b) => (a.table < b.table ? -1 : 1));
}

function missingFrom(script: Script, isMissing: (table: string) => boolean): string[] {
  const tables = statementsOf(script).flatMap((sql) => {
    // Every run asks, and cutting SQL into tokens takes far longer than this.
    const spelt = Array.from(
      sql.matchAll(/`(?:[^`\s]*\.)?([^`.\s]+\.[^`.\s]+)`/g),
      ([, table = ""]) => table,
    );
    if (!spelt.some(isMissing)) return [];
    return significant(sql).flatMap((token, at, tokens) => {
      const isRead = /^(FROM|JOIN)$/.test(keyword(tokens[at - 1])) && keyword(tokens[at - 2]) !== "DISTINCT";
      const isPart = keyword(tokens[at - 3]) === "(" && keyword(tokens[at - 4]) === "EXTRACT";
      return (isRead && !isPart && keyword(tokens[at + 1]) !== "(" && tableName(token)) || [];
    });
  });
  return [...new Set(tables)].filter(isMissing);
}

/** One error for them all. `tables` are the names that a misspelt one may have been meant for. */
export function missingSourcesError(folder: string, missing: MissingSource[], tables: string[]): DecantError {
  const lines = missing.flatMap(({ table, readers: [reader, ...others] }) => {
    if (!reader) return [];
    const source = Source.read(folder, reader.file);
    const near = likeliestTable(table, tables);
    const more =
      others.length > 0
        ? ` So ${others.length === 1 ? `does ${others[0]?.name}` : `do ${others.length} more actions`}.`
        : "";
    return `${source.place(lineReading(reader, source, table))}: ${reader.name} reads ${table}, which is not in the lake.${more}${near ? ` ${didYouMean(near)}` : ""}`;
  });
  const only = missing.length === 1 ? missing[0]?.table : undefined;
  return new DecantError(
    only ? lines.join() : `${missing.length} sources are missing.\n${lines.join("\n")}`,
    `Create ${only ? "it" : "each"} with an operation or another project, or put a Delta table at ${only?.replace(".", "/") ?? "<schema>/<table>"} in the lake's folder.`,
  );
}

export function lineReading({ script }: Action, source: Source, table: string): number | undefined {
  const sql = statementsOf(script).find((each) => each.includes(`${table}\``)) ?? "";
  return source.lineBehind(sql, sql.indexOf(`${table}\``) + table.length - 1);
}

/** Throws before a run does any work, so that its sources need not be found one failure at a time. */
export function refuseMissingSources(
  { folder, actions }: Pick<Project, "folder" | "actions">,
  selected: Action[],
  lake: Holdings,
): void {
  const missing = missingSources(selected, actions, lake);
  if (missing.length > 0) throw missingSourcesError(folder, missing, lake.names());
}
