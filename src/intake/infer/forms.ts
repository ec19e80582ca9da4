// A column's values, boiled down by the engine to one example and a count for each way of writing them.
import type { Engine, Row } from "../../engines/engine";
import { name, text } from "../../sql/quote";
import { sqlOf } from "./includes";

export interface Form {
  example: string;
  count: number;
  /** What it is read as by default: day first, or with a decimal point. Null if it is unreadable that way. */
  usual: string | null;
  /** What it is read as month first, or with a decimal comma. */
  other: string | null;
}

export type Family = "number" | "date" | "boolean" | "percent" | "json";

/** What exports write for no value. The first few mean that in a column of text too. */
export const NULL_MARKERS = ["NULL", "\\N", "#N/A"];
/** MySQL's and SAP's. */
const ZERO_DATES = ["0000-00-00", "0000-00-00 00:00:00", "00.00.0000", "00/00/0000"];
const MARKERS = [
  ...NULL_MARKERS,
  "N/A",
  "NA",
  "N/D",
  "NaN",
  "NaT",
  "None",
  "nil",
  "-",
  "--",
  "?",
  ...ZERO_DATES,
];

/** The marker that a value is, in any letter case. */
export function markerOf(value: string): string | undefined {
  return MARKERS.find((marker) => marker.toLowerCase() === value.trim().toLowerCase());
}

const IS_MARKER = `list_contains([${MARKERS.map((marker) => text(marker.toLowerCase())).join(", ")}], lower(trim(value)))`;
/** A column with more forms than this is text. */
const MOST_FORMS = 5_000;
const COLUMNS_PER_QUERY = 50;

/** Numbers that differ only in their digits read alike, but for leading zeros, a last `.0` and exponents. */
const NUMBER_SHAPE = [
  "translate(value, '012345678', '999999999')",
  String.raw`regexp_extract(value, '^\\D*0|[eE].*')`,
  "suffix(value, '0')",
].join(", ");

interface Reading {
  /** Values that are equal in this are read only once. */
  sameIf: string;
  usual: () => string;
  other?: { notation: string; appliesIf: string };
  /** Values that are equal in this, once read, are one form. */
  formBy: string;
}

const NUMBERS = { sameIf: NUMBER_SHAPE, formBy: "value", other: { notation: "comma", appliesIf: "TRUE" } };
const READINGS: Record<Family, Reading> = {
  number: { ...NUMBERS, usual: () => sqlOf(["parse", "double"], "value") },
  percent: { ...NUMBERS, usual: () => sqlOf(["parse", "percent", { scale: 12 }], "value") },
  date: {
    sameIf: "value",
    usual: () => sqlOf(["parse", "timestamp"], "value"),
    other: { notation: "month-first", appliesIf: "value NOT LIKE '____-__-__%'" },
    formBy: String.raw`usual IS NULL, other IS NULL, usual = other, contains(value, ':'), regexp_matches(value, '^[\\d.,\\s]*$'),
      CAST(usual AS TIME) = '00:00:00'`,
  },
  boolean: { sameIf: "value", usual: () => sqlOf(["parse", "boolean"], "value"), formBy: "value" },
  json: {
    sameIf: "value",
    usual: () =>
      String.raw`CASE WHEN regexp_matches(value, '^\\s*[[{]') AND json_valid(value) THEN 'json' END`,
    formBy: "usual",
  },
};

/**
 * The forms of each column, read as one family. Markers are forms of their own, and blanks are none.
 * @param sample How many of each column's first values to look at, markers aside. All, if not given.
 */
export async function formsOf(
  engine: Engine,
  table: string,
  columns: string[],
  family: Family,
  sample?: number,
): Promise<Map<string, Form[]>> {
  const found = new Map<string, Form[]>(columns.map((column) => [column, []]));
  for (let from = 0; from < columns.length; from += COLUMNS_PER_QUERY) {
    const some = columns.slice(from, from + COLUMNS_PER_QUERY);
    for (const row of await engine.query(formsSql(table, some, READINGS[family], sample)))
      found.get(String(row.field))!.push(toForm(row));
  }
  for (const [column, forms] of found) if (forms.length > MOST_FORMS) found.delete(column);
  return found;
}

/** A column's filled cells as `value`; or only the first so many, markers aside. */
export function valuesSql(table: string, column: string, sample?: number): string {
  const values = `SELECT ${name(column)} AS value FROM ${name(table)} WHERE ${name(column)} <> ''`;
  return sample
    ? `SELECT * FROM (${values}) WHERE trim(value) <> '' AND NOT ${IS_MARKER} LIMIT ${sample}`
    : values;
}

function formsSql(table: string, columns: string[], reading: Reading, sample?: number): string {
  const distinct = columns.map(
    (column) =>
      `SELECT ${text(column)} AS field, MIN(value) AS example, COUNT(*) AS n FROM (${valuesSql(table, column, sample)}) GROUP BY ${reading.sameIf}`,
  );
  const { other } = reading;
  const read = reading.usual();
  const otherwise = other
    ? `CASE WHEN ${other.appliesIf} THEN ${read.replaceAll("source_notation", text(`;value=${other.notation};`))} ELSE usual END`
    : "usual";
  return `WITH candidates AS (
      SELECT field, example AS value, n, ';' AS source_notation FROM (${distinct.join("\nUNION ALL ")})
      WHERE regexp_matches(example, ${text("[^\\s\\x{a0}\\x{200b}\\x{feff}]")})
    ),
    once AS (SELECT *, ${read} AS usual FROM candidates),
    twice AS (SELECT *, ${otherwise} AS other FROM once)
    SELECT field, MIN(value) AS example, SUM(n) AS n,
      CAST(arg_min(usual, value) AS STRING) AS as_usual, CAST(arg_min(other, value) AS STRING) AS as_other
    FROM twice
    GROUP BY field, CASE WHEN (length(value) < 9 OR prefix(value, '00')) AND ${IS_MARKER} THEN value END, ${reading.formBy}
    QUALIFY ROW_NUMBER() OVER (PARTITION BY field) <= ${MOST_FORMS + 1}
    ORDER BY n DESC, example`;
}

function toForm(row: Row): Form {
  const [usual, other] = [row.as_usual as string | null, row.as_other as string | null];
  return { example: String(row.example), count: Number(row.n), usual, other };
}

export const total = (forms: Form[]): number => forms.reduce((sum, { count }) => sum + count, 0);
export const isReadable = ({ usual, other }: Form): boolean => usual !== null || other !== null;
export const isAmbiguous = ({ usual, other }: Form): boolean =>
  usual !== null && other !== null && usual !== other;
