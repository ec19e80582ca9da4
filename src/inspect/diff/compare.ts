// Compares two versions of one table. Data files that both have cancel out, so only the others' rows are matched.
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { storedType } from "../../engines/duckdb/types";
import { rowCount, SqlError, type Column, type Row, type TableData } from "../../engines/engine";
import { LINEAGE_COLUMNS } from "../../intake/contract";
import { name as quoted, names } from "../../sql/quote";
import type { TableDifference } from "./difference";

export type Compared = Omit<TableDifference, "name" | "kind" | "change">;

const SAMPLES = 3;
/** A sample with the time of loading would differ from one try to the next, and a sum of line numbers means nothing. */
const NOT_SAMPLED = "processing_timestamp";
const NOT_TOTALLED = "source_row";

const typeOf = ({ type, native }: Column): string =>
  native ?? (type === "timestamp" ? "TIMESTAMP" : storedType(type));
const isExact = (column: Column): boolean =>
  /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DECIMAL\([\d,]+\))$/.test(typeOf(column));
const isFloating = (column: Column): boolean => /^(FLOAT|DOUBLE)$/.test(typeOf(column));
const columnOf = ({ columns }: TableData, name: string): Column | undefined =>
  columns.find((each) => each.name === name);

/** Nothing if the two have the same columns and rows. A side that does not exist has no columns. */
export async function compareTables(
  duckDb: DuckDb,
  before: TableData,
  after: TableData,
  declaredKey: string[] = [],
): Promise<Compared | undefined> {
  const columns = compareColumns(before, after);
  const shared = after.columns.flatMap(({ name }) => (columnOf(before, name) ? name : []));
  const spelt = declaredKey.flatMap(
    (each) => shared.find((name) => name.toLowerCase() === each.toLowerCase()) ?? [],
  );
  const key = spelt.length > 0 && spelt.length === declaredKey.length ? spelt : null;

  const matched = (names: string[]): ReturnType<typeof compareRows> =>
    duckDb.session((session) => compareRows(session, before, after, names, key));
  const all = await matched(shared);
  // One corrected line gives every row of its file a new load time, and many a new line number.
  const own = shared.filter(
    (name) => key?.includes(name) || !LINEAGE_COLUMNS.some((each) => each.name === name),
  );
  const mayHaveMoved =
    own.length > 0 && own.length < shared.length && all.rows.removed + all.rows.changed > 0;
  const { rows: real, samples } = mayHaveMoved ? await matched(own) : all;
  const rows = { ...all.rows, moved: all.rows.added + all.rows.changed - real.added - real.changed };
  const hasColumnChange = Object.values(columns).some((list) => list.length > 0);
  if (!hasColumnChange && rows.added + rows.removed + rows.changed === 0) return undefined;
  return { key, columns, rows, totals: await compareTotals(duckDb, before, after), samples };
}

function compareColumns(before: TableData, after: TableData): Compared["columns"] {
  const only = (data: TableData, other: TableData): Compared["columns"]["added"] =>
    data.columns.flatMap((each) =>
      columnOf(other, each.name) ? [] : { name: each.name, type: typeOf(each) },
    );
  const retyped = after.columns.flatMap((now) => {
    const [from, to] = [typeOf(columnOf(before, now.name) ?? now), typeOf(now)];
    return from === to ? [] : { name: now.name, from, to };
  });
  return { added: only(after, before), dropped: only(before, after), retyped };
}

async function compareRows(
  session: DuckDb,
  before: TableData,
  after: TableData,
  shared: string[],
  key: string[] | null,
): Promise<{ rows: Omit<Compared["rows"], "moved">; samples: Compared["samples"] }> {
  const bind = async (side: string, data: TableData, other: TableData): Promise<string> => {
    const theirs = new Set(shared.length > 0 ? other.files.map((file) => file.path) : []);
    const files = data.files.filter((file) => !theirs.has(file.path));
    if (data.columns.length === 0) return "SELECT 1 AS nothing WHERE FALSE";
    await session.bindTable(`_diff.${side}`, { columns: data.columns, files });
    const outputs = shared.map((name) => `${comparable(name, before, after)} AS ${quoted(name)}`);
    return `SELECT ${outputs.join(", ") || "*"} FROM ${quoted(`_diff.${side}`)}`;
  };
  const [old, fresh] = [await bind("before", before, after), await bind("after", after, before)];
  for (const [table, rows, others] of [
    ["gone", old, fresh],
    ["come", fresh, old],
  ]) {
    await session.query(
      shared.length > 0
        ? `CREATE TEMP TABLE ${table} AS ${rows} EXCEPT ALL ${others}`
        : `CREATE TEMP VIEW ${table} AS ${rows}`,
    );
  }

  // Should a key repeat, its rows pair off in order, and the rest count as added or removed.
  const numbered = (table: string): string =>
    `(SELECT *, ROW_NUMBER() OVER (PARTITION BY ${names(key ?? [])} ORDER BY ${names(shared)}) AS __nth FROM ${table})`;
  const paired = [...(key ?? []), "__nth"].map(
    (name) => `a.${quoted(name)} IS NOT DISTINCT FROM b.${quoted(name)}`,
  );
  const part = (table: string, how: "SEMI" | "ANTI", other: string): string =>
    key
      ? `SELECT a.* EXCLUDE (__nth) FROM ${numbered(table)} AS a ${how} JOIN ${numbered(other)} AS b ON ${paired.join(" AND ")}`
      : `FROM ${table}`;
  const count = async (sql: string): Promise<number> =>
    Number((await session.query(`SELECT COUNT(*) AS n FROM (${sql})`))[0]?.n);
  const sample = async (size: number, sql: string): Promise<Row[]> => {
    if (size === 0) return [];
    const all = (await session.columns(sql)).map(({ name }) => name);
    const shown = [...new Set([...(key ?? []), ...all])].filter(
      (name) => name !== NOT_SAMPLED || all.length === 1,
    );
    return session.query(`SELECT ${names(shown)} FROM (${sql}) ORDER BY ALL LIMIT ${SAMPLES}`);
  };

  const [gone, come] = [await count("FROM gone"), await count("FROM come")];
  const changed = key && gone > 0 && come > 0 ? await count(part("come", "SEMI", "gone")) : 0;
  const rest = (table: string, other: string): string =>
    changed > 0 ? part(table, "ANTI", other) : `FROM ${table}`;
  const [were, are] = [
    await sample(changed, part("gone", "SEMI", "come")),
    await sample(changed, part("come", "SEMI", "gone")),
  ];
  return {
    rows: {
      before: rowCount(before),
      after: rowCount(after),
      added: come - changed,
      removed: gone - changed,
      changed,
    },
    samples: {
      added: await sample(come - changed, rest("come", "gone")),
      removed: await sample(gone - changed, rest("gone", "come")),
      changed: were.map((row, index) => ({ before: row, after: are[index] ?? {} })),
    },
  };
}

/** A column whose type changed is compared by value if it was and is a number, and otherwise as text. */
function comparable(name: string, ...sides: TableData[]): string {
  const columns = sides.flatMap((side) => columnOf(side, name) ?? []);
  if (new Set(columns.map(typeOf)).size === 1 || columns.every(isExact)) return quoted(name);
  const isNumber = columns.every((column) => isExact(column) || isFloating(column));
  return `CAST(${quoted(name)} AS ${isNumber ? "DOUBLE" : "VARCHAR"})`;
}

async function compareTotals(
  duckDb: DuckDb,
  before: TableData,
  after: TableData,
): Promise<Compared["totals"]> {
  const [old, fresh] = [await totalsOf(duckDb, before), await totalsOf(duckDb, after)];
  return [...new Set([...Object.keys(fresh), ...Object.keys(old)])].map((column) => {
    const [from, to] = [old[column] ?? null, fresh[column] ?? null];
    return { column, before: from, after: to, change: subtract(to ?? "0", from ?? "0") };
  });
}

async function totalsOf(duckDb: DuckDb, data: TableData): Promise<Record<string, string>> {
  const numeric = data.columns.filter(
    (each) => (isExact(each) || isFloating(each)) && each.name !== NOT_TOTALLED,
  );
  if (numeric.length === 0) return {};
  await duckDb.bindTable("_diff.totalled", data);
  const sum = async (isSummedExactly: (column: Column) => boolean): Promise<Record<string, string>> => {
    const sums = numeric.map(
      (each) => `${isSummedExactly(each) ? "SUM" : "fsum"}(${quoted(each.name)}) AS ${quoted(each.name)}`,
    );
    const [row = {}] = await duckDb.query(`SELECT ${sums.join(", ")} FROM \`_diff.totalled\``);
    const totalOf = (each: Column): string =>
      isSummedExactly(each) ? String(row[each.name] ?? 0) : rounded(Number(row[each.name]));
    return Object.fromEntries(numeric.map((each) => [each.name, totalOf(each)]));
  };
  return sum(isExact).catch((error: unknown) => {
    if (error instanceof SqlError && /overflow/i.test(error.message)) return sum(() => false);
    throw error;
  });
}

/** The last digits of a floating sum depend on the order of its rows. */
const rounded = (value: number): string => String(Number(value.toPrecision(12)));

function subtract(a: string, b: string): string {
  if (![a, b].every((each) => /^-?\d+(\.\d+)?$/.test(each))) return rounded(Number(a) - Number(b));
  const scale = Math.max(...[a, b].map((each) => each.split(".")[1]?.length ?? 0));
  const units = (value: string): bigint => {
    const [whole, fraction = ""] = value.split(".");
    return BigInt(`${whole}${fraction.padEnd(scale, "0")}`);
  };
  const difference = units(a) - units(b);
  const digits = String(difference)
    .replace("-", "")
    .padStart(scale + 1, "0");
  return `${difference < 0n ? "-" : ""}${scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}
