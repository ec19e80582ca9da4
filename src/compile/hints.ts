// Gives an engine's error its "did you mean". DuckDB's own knows only what happens to be bound, by the runner's names.
import type { Site } from "../sql/site";
import { didYouMean, likeliest, likeliestTable } from "./suggest";

const KEYWORDS =
  `SELECT DISTINCT FROM WHERE GROUP ORDER HAVING QUALIFY LIMIT JOIN LEFT RIGHT INNER OUTER CROSS USING UNION
  EXCEPT WITH CASE WHEN THEN ELSE BETWEEN OVER PARTITION INSERT UPDATE DELETE CREATE REPLACE TABLE VALUES`.split(
    /\s+/,
  );

const OFFER = /\n+(?:Candidate (?:bindings|tables)|Did you mean)[: ]+(".*)/;

/** The column that an error says is not there. */
export function missingColumn(message: string): string | undefined {
  const forms =
    /^Binder Error: (?:Referenced (?:update )?column "?(.+?)"? (?:was )?not found|.*does not have a column (?:named|with name) "(.+)"|Column "(.+?)" (?:does not exist on|in \w+ list not found))/;
  return forms.exec(message)?.slice(1).find(Boolean);
}

/** The table that an error says is not there, with its schema if the error gives that. */
export function missingTable(message: string): string | undefined {
  const forms =
    /^Catalog Error: Table with name "?(.+?)"? does not exist|^\[TABLE_OR_VIEW_NOT_FOUND\] The table or view (\S+)/;
  return forms.exec(message)?.slice(1).find(Boolean)?.replaceAll("`", "");
}

/** @param known The tables of the project and the lake, and the columns of those that the SQL reads. */
export function withHint(
  message: string,
  site: Site | undefined,
  known: { tables: string[]; columns: string[] },
): string {
  const list = OFFER.exec(message)?.[1] ?? "";
  const plain = message.replace(OFFER, "");
  const offered = Array.from(list.matchAll(/"([^"]+)"/g), ([, name = ""]) => name).filter(
    (name) => !name.startsWith("__"),
  );
  const hinted = (...choices: (string | undefined)[]): string => {
    const found = choices.filter((choice) => choice !== undefined);
    return found.length > 0 ? `${plain}\n${didYouMean(...found)}` : plain;
  };

  if (message.includes("Cannot prepare multiple statements") && /\bPIVOT\b/i.test(site?.sql ?? ""))
    return "A PIVOT must list its values, so that the table's columns are known. Write ON city IN ('Lima', 'Oslo').";
  const table = missingTable(message);
  if (table) {
    const steps =
      site?.sql.match(/[\p{L}\p{N}_]+(?=["`]?\s+AS\s+(?:(?:NOT\s+)?MATERIALIZED\s*)?\()/giu) ?? [];
    return hinted(likeliest(table, steps) ?? likeliestTable(table, known.tables));
  }
  const column = missingColumn(message);
  if (column) {
    const near = likeliest(
      column,
      offered.length > 0 ? offered.map((name) => name.split(".").at(-1) ?? "") : known.columns,
    );
    return near ? hinted(near) : hinted(...offered.slice(0, 3));
  }
  if (/^Parser Error|^\[PARSE_SYNTAX_ERROR/.test(message) && site?.offset !== undefined) {
    // A misspelt keyword passes for an alias, so the parser stops a word later.
    const before = site.sql.slice(0, site.offset).match(/\w+/g)?.slice(-2).reverse() ?? [];
    const words = [/^\w*/.exec(site.sql.slice(site.offset))?.[0] ?? "", ...before];
    const unknown = words.filter(
      (word) => word.length > 3 && !KEYWORDS.includes(word.toUpperCase()) && !known.columns.includes(word),
    );
    return hinted(unknown.map((word) => likeliest(word, KEYWORDS)).find(Boolean));
  }
  return hinted(...offered.slice(0, 3));
}
