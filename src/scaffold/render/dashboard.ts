// A first dashboard: the largest tables, each over time and by its most telling column.
import type { Engine } from "../../engines/engine";
import { isIdentifier } from "../../intake/infer/hints";
import { name } from "../../sql/quote";
import type { Source } from "../sources/source";
import type { Quote } from "./quote";
import { scalar } from "./yaml";

const MOST_TABLES = 4;
const MOST_BARS = 15;
const MOST_CATEGORIES = 60;
const SAMPLE = 50_000;
/** Amounts that mean something when added up, the likeliest first. A unit price or a rate does not. */
const SUMS = [
  /revenue|sales|receita|net_amount/,
  /total/,
  /amount|value|valor|volume/,
  /freight|profit|fee|fine/,
];
const NOT_SUMS = /unit|rate|percent|pct|ratio|average|avg|discount|per_/;

const titled = (identifier: string): string =>
  identifier.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());

export async function dashboardYaml(
  domain: string,
  sources: Source[],
  engine: Engine,
  quote: Quote,
): Promise<string> {
  // A dashboard's SQL is DuckDB's own.
  const sql = (identifier: string): string => quote(identifier).replaceAll("`", '"');
  const [figures, charts]: [string[], string[]] = [[], []];
  const entry = (title: string, settings: string[], query: string[]): string =>
    [`  - title: ${scalar(title)}`, ...settings, ...sqlLines(query)].join("\n    ");

  const weight = (source: Source): number =>
    Number(Boolean(measureOf(source))) + Number(Boolean(dateOf(source)));
  const ranked = sources.toSorted((a, b) => weight(b) - weight(a) || b.rows - a.rows);
  for (const source of ranked.slice(0, MOST_TABLES)) {
    const from = `FROM ${domain}_silver.${sql(source.name)}`;
    const [measure, date, category] = [measureOf(source), dateOf(source), await categoryOf(source, engine)];
    const table = titled(source.name);
    const [value, what, format] = measure
      ? [`SUM(${sql(measure)})`, `${table}: ${measure.replaceAll("_", " ")}`, 'format: "#,##0.00"']
      : ["COUNT(*)", table, 'format: "#,##0"'];
    const output = `${value} AS "${measure ? titled(measure) : "Rows"}"`;

    figures.push(entry(table, ['format: "#,##0"'], [`SELECT COUNT(*) ${from}`]));
    if (measure) figures.push(entry(what, [format], [`SELECT ${value} ${from}`]));
    if (date) {
      const query = [
        `SELECT strftime(${sql(date)}, '%Y-%m') AS "Month", ${output}`,
        `${from} WHERE ${sql(date)} IS NOT NULL`,
        "GROUP BY 1 ORDER BY 1",
      ];
      const description = `description: ${scalar(`By ${date}.`)}`;
      charts.push(entry(`${what} by month`, [description, "type: line", format], query));
    }
    if (category) {
      const query = [
        `SELECT COALESCE(${sql(category)}, '(none)') AS "${titled(category)}", ${output}`,
        from,
        `GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${MOST_BARS}`,
      ];
      const description = `description: The largest ${MOST_BARS} at most.`;
      charts.push(
        entry(`${what} by ${category.replaceAll("_", " ")}`, [description, "type: bar", format], query),
      );
    }
  }
  const parts = [
    `title: ${scalar(titled(domain))}\ndescription: A first look at the silver tables.`,
    `figures:\n${figures.join("\n")}`,
    ...(charts.length > 0 ? [`charts:\n${charts.join("\n\n")}`] : []),
  ];
  return `${parts.join("\n\n")}\n`;
}

function sqlLines(query: string[]): string[] {
  const isShort = query.length === 1 && scalar(query[0]!) === query[0];
  return isShort ? [`sql: ${query[0]}`] : ["sql: |", ...query.map((line) => `  ${line}`)];
}

function measureOf({ contract }: Source): string | undefined {
  const amounts = contract.columns.filter(({ type, name }) => type === "decimal" && !NOT_SUMS.test(name));
  return SUMS.flatMap((pattern) => amounts.filter(({ name }) => pattern.test(name)))[0]?.name;
}

function dateOf({ contract }: Source): string | undefined {
  return contract.columns.find(
    ({ type, name }) => ["date", "timestamp"].includes(type) && !/birth|nasc/.test(name),
  )?.name;
}

/** The column of text that is mostly filled, and whose number of values suits a bar chart best. */
async function categoryOf({ contract, view }: Source, engine: Engine): Promise<string | undefined> {
  const texts = contract.columns
    .filter((column) => column.type === "text" && !isIdentifier(column.name))
    .slice(0, 50);
  if (texts.length === 0) return undefined;
  const counts = texts.map(
    (column, index) =>
      `COUNT(${name(column.name)}) AS filled${index}, COUNT(DISTINCT ${name(column.name)}) AS kinds${index}`,
  );
  const [row = {}] = await engine.query(
    `SELECT COUNT(*) AS n, ${counts.join(", ")} FROM (FROM ${name(view)} LIMIT ${SAMPLE})`,
  );
  const fitting = texts.flatMap((column, index) => {
    const [filled, kinds] = [Number(row[`filled${index}`]), Number(row[`kinds${index}`])];
    const fits = kinds > 1 && kinds <= MOST_CATEGORIES && kinds * 1.5 <= filled && filled * 2 > Number(row.n);
    return fits ? { name: column.name, misfit: Math.abs(Math.log(kinds / (MOST_BARS / 2))) } : [];
  });
  return fitting.sort((a, b) => a.misfit - b.misfit)[0]?.name;
}
