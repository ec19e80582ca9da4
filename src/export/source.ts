import { identifier, qualified, toDuckDb } from "../engines/duckdb/spelling";
import type { Column } from "../engines/engine";
import type { Reader } from "../inspect/reader";
import { keyword } from "../sql/statements";
import { outermost, sourceOf, tokenize } from "../sql/tokens";

/** A table or view to export. */
export interface Source {
  name: string;
  columns: Column[];
  /** What follows a select list: `FROM … ORDER BY …`. Two different rows never tie. */
  ordered: string;
  /** What follows a select list when the order plays no part. */
  unordered: string;
}

export interface Exported {
  name: string;
  rows: number;
  /** Its file in the folder, and in a workbook its sheets. */
  file: string;
  sheets?: string[];
}

/** Writes its files to a folder. */
export type Writer = (
  reader: Reader,
  sources: Source[],
  folder: string,
  warn: (message: string) => void,
) => Promise<Exported[]>;

/** Rows go by a view's own ORDER BY, where that is on its columns, and then by every column from the left. */
export async function sourceFor({ catalog, duckDb }: Reader, name: string): Promise<Source> {
  await catalog.bind(name);
  const unordered = `FROM ${qualified(name)} AS exported`;
  const columns = await duckDb.nativeColumns(`SELECT * ${unordered}`);
  // Qualified, so that a writer's `CAST(n AS VARCHAR) AS n` cannot change the order.
  const key = (column: Column): string => `exported.${identifier(column.name)}`;
  const own = sortKeysOf(catalog.views[name] ?? "", columns).map(
    ({ column, direction }) => `${key(column)} ${direction}`,
  );
  return {
    name,
    columns,
    unordered,
    ordered: `${unordered} ORDER BY ${[...own, ...columns.map(key)].join(", ")}`,
  };
}

/** The leading keys of a query's last ORDER BY that are its own columns, by name or by position. */
function sortKeysOf(sql: string, columns: Column[]): { column: Column; direction: string }[] {
  const tokens = outermost(tokenize(sql));
  const by = tokens.findLastIndex(
    (token, index) => keyword(token) === "BY" && keyword(tokens[index - 1]) === "ORDER",
  );
  const clause =
    by < 0
      ? ""
      : tokens
          .slice(by + 1)
          .map((token) => toDuckDb(sourceOf([token])))
          .join(" ");
  const keys = [];
  for (const key of clause.replace(/ (LIMIT|OFFSET) .*/i, "").split(" , ")) {
    const [, name = "", direction = ""] =
      /^(?:\S+ \. )*"?([^\s"]+)"?((?: (?:ASC|DESC|NULLS|FIRST|LAST))*)$/i.exec(key) ?? [];
    const column =
      columns.find((each) => each.name.toLowerCase() === name.toLowerCase()) ?? columns[Number(name) - 1];
    if (!column) break;
    keys.push({ column, direction });
  }
  return keys;
}

/** A column's value as text, with lists, maps and structs as JSON. */
export function asText({ name, type }: Column): string {
  if (typeof type !== "string") return `CAST(to_json(${identifier(name)}) AS VARCHAR)`;
  return `CAST(${type === "timestamp" ? `CAST(${identifier(name)} AS TIMESTAMP)` : identifier(name)} AS VARCHAR)`;
}
