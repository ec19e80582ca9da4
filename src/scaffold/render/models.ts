// A source's bronze and silver models, as SQLX.
import { callOf, type InferredColumn } from "../../intake/infer/column";
import { columnsOf, type Reference, type Source } from "../sources/source";
import type { Quote } from "./quote";

const WIDTH = 110;
/** From here on, it pays to sort only the rows whose key repeats. */
const LARGE_TABLE = 250_000;

const json = JSON.stringify;

export function bronzeModel(domain: string, { name }: Source): string {
  return `config {
  type: "incremental",
  description: "One row per row of the ${name} files, as text.",
  ...model()
}

SELECT * FROM \${ref("${domain}_landing", "${name}")}
`;
}

export function silverModel(domain: string, source: Source, quote: Quote): string {
  const { name, key, references } = source;
  const grain =
    key.length > 0 ? `One row per ${key.join(" and ")}.` : `One row per row of the ${name} files.`;
  const options = [
    `accountsFor: "${name}"`,
    ...(references.length > 0 ? [`references: ${braced(references.map(referenceOf), "    ", 16)}`] : []),
  ];
  const keyColumns = array(key.map(quote), "");
  const config = [
    'type: "table"',
    `description: ${json(grain)}`,
    ...(key.length > 0 ? [`assertions: { uniqueKey: ${keyColumns}, nonNull: ${keyColumns} }`] : []),
    `...model(${options.length > 1 ? `{\n    ${options.join(",\n    ")}\n  }` : `{ ${options[0]} }`})`,
  ];
  const outputs = [
    ...columnsOf(source).map((column) => outputOf(column, quote)),
    "source_file",
    "source_row",
  ];
  const typed = `SELECT\n  ${outputs.join(",\n  ")}\nFROM \${ref("${domain}_bronze", "${name}")}`;
  const query = key.length > 0 ? withoutRepeats(typed.replace(/^/gm, "  "), source, quote) : typed;
  return `config {\n  ${config.join(",\n  ")}\n}\n\n${query}\n`;
}

function outputOf(column: InferredColumn, quote: Quote): string {
  const [module, method, options] = callOf(column);
  const settings = Object.entries(options ?? {}).map(([key, value]) => `${key}: ${value}`);
  // `parse` takes a column's name, and `text` any SQL.
  const given = [
    json(module === "parse" ? column.name : quote(column.name)),
    ...(options ? [`{ ${settings.join(", ")} }`] : []),
  ];
  return `\${${module}.${method}(${given.join(", ")})} AS ${quote(column.name)}`;
}

function referenceOf({ column, table, key, nullable }: Reference): string {
  const to = json(key === column ? table : `${table}.${key}`);
  return `${/^[a-z_]\w*$/.test(column) ? column : json(column)}: ${nullable ? `{ to: ${to}, nullable: true }` : to}`;
}

function withoutRepeats(typed: string, source: Source, quote: Quote): string {
  const content = columnsOf(source).map(({ name }) => quote(name));
  const why =
    "-- A row that repeats another in full is left out. Rows that share a key and differ stop the run.";
  if (source.rows < LARGE_TABLE) {
    return `WITH typed AS (
${typed}
)

${why}
SELECT
  *,
  \${dedupe.distinctRows(self(), {
    content: ${array(content, "    ")}
  })} AS _outcome
FROM typed`;
  }
  return `WITH typed AS \${dialect.streamed()} (
${typed}
),

${why}
deduplicated AS (
  \${dedupe.amongRepeats("typed", {
    key: ${array(source.key.map(quote), "    ")},
    outcome: dedupe.distinctRows(self(), {
      content: ${array(content, "      ")}
    })
  })}
)

SELECT * FROM deduplicated`;
}

/** On one line if it fits, and else filling as few as it can. */
function array(items: string[], indent: string): string {
  const whole = `[${items.map((item) => json(item)).join(", ")}]`;
  if (`${indent}content: ${whole}`.length <= WIDTH) return whole;
  const lines = [""];
  for (const item of items) {
    if (`${indent}  ${lines.at(-1)}${json(item)},`.length > WIDTH) lines.push("");
    lines[lines.length - 1] += `${json(item)}, `;
  }
  return `[\n${lines
    .map((line) => `${indent}  ${line.trimEnd()}`)
    .join("\n")
    .slice(0, -1)}\n${indent}]`;
}

function braced(entries: string[], indent: string, column: number): string {
  const whole = `{ ${entries.join(", ")} }`;
  return column + whole.length <= WIDTH
    ? whole
    : `{\n${indent}  ${entries.join(`,\n${indent}  `)}\n${indent}}`;
}
