// Whether a column is numbers, dates or something else. Its first values name the candidates, and all of them decide.
import type { Engine } from "../../engines/engine";
import { name, text } from "../../sql/quote";
import { quoted } from "../headers";
import { figure } from "../limits";
import { isTotalsLabel } from "../table/totals";
import type { Doubt } from "./column";
import {
  formsOf,
  isReadable,
  markerOf,
  NULL_MARKERS,
  total,
  valuesSql,
  type Family,
  type Form,
} from "./forms";
import { isIdentifier, isCode, isMoment } from "./hints";
import { whyCode } from "./numbers";

export interface Verdict {
  family: Family | "text";
  /** Those that the family reads. */
  forms: Form[];
  missing: string[];
  remark?: string;
  doubts: Doubt[];
}

/** Of two that read as many values, the earlier is chosen. */
const FAMILIES: Family[] = ["number", "percent", "date", "boolean", "json"];
const NOUNS = {
  number: "numbers",
  percent: "percentages",
  date: "dates",
  boolean: "yes or no",
  json: "JSON",
};
/** Loose tests, which spare the engine the columns that plainly are not of a family. */
const LOOKS: Record<Family, RegExp> = {
  number: /^\P{Nd}{0,8}\p{Nd}[\p{Nd}\s.,'’٫٬．，]*(e[+-]?\d+)?\P{Nd}{0,8}$|^\s*(\p{Sc}\s*-|-\s*\p{Sc})\s*$/iu,
  percent: /[%％]|^\s*0\s*$/,
  date: /^(?=.{1,80}$)\P{Nd}*\p{Nd}+(\P{Nd}+\p{Nd}|(?<=\p{Nd}{5}))/u,
  boolean: /^\s*(\p{L}{1,10}|-?[01](\.0)?)\s*$/u,
  json: /^\s*[[{]/,
};
const SAMPLE = 200;
const LARGE_TABLE = 5_000;
/** Up to this share of a column's values can be mistakes, and so can one of a handful. */
const STRAY_SHARE = 0.05;
const HANDFUL = 5;
/** As banks and ledgers write a sign: 1,200.00 Dr, 80,00 C, 5,00 H. */
const DEBIT_OR_CREDIT = /^\P{L}*\d[.,]\d\d ?(dr|cr|db|[dcsh])\.?\s*$/iu;

interface Candidate {
  family: Family;
  forms: Form[];
  strays: Form[];
  missing: string[];
}

/** @param mayHaveTotals Whether the rows will be read again, once the types are known. */
export async function judgeColumns(
  { engine, all: table, rows }: { engine: Engine; all: string; rows: number },
  columns: string[],
  mayHaveTotals: boolean,
): Promise<Map<string, Verdict>> {
  const candidates = new Map<string, Candidate[]>(columns.map((column) => [column, []]));
  const sort = (family: Family, all: Form[]): Candidate => {
    const values = all.filter(({ example }) => !markerOf(example));
    // Until a column has a type, intake keeps a row of totals that it would otherwise skip.
    const strays = values.filter(
      (form) => !isReadable(form) && !(mayHaveTotals && isTotalsLabel(form.example)),
    );
    const missing = [...new Set(all.flatMap(({ example }) => markerOf(example) ?? []))];
    return { family, forms: values.filter(isReadable), strays, missing };
  };

  const heads = await firstValues(engine, table, columns);
  const hasValues = new Set(columns.filter((column) => heads.get(column)!.length > 0));
  for (const family of FAMILIES) {
    let open = columns.filter((column) => {
      const [head, found] = [heads.get(column)!, candidates.get(column)!];
      const isUnsettled =
        found.every(({ strays }) => strays.length > 0) || (family === "date" && isMoment(column));
      return (
        isUnsettled &&
        head.length > 0 &&
        head.filter((value) => LOOKS[family].test(value)).length * 2 >= head.length
      );
    });
    // Text that is no number or date takes `parse` longest, so a large table tries its first values first.
    for (const sample of rows > LARGE_TABLE ? [SAMPLE, undefined] : [undefined]) {
      const tried = [...(await formsOf(engine, table, open, family, sample))]
        .map(([column, forms]) => [column, sort(family, forms)] as const)
        .filter(([column, candidate]) => isPlausible(column, candidate));
      open = tried.map(([column]) => column);
      if (!sample) for (const [column, candidate] of tried) candidates.get(column)!.push(candidate);
    }
  }

  const verdicts = new Map(columns.map((column) => [column, decide(column, candidates.get(column)!)]));
  const texts = columns.filter((column) => ["text", "json"].includes(verdicts.get(column)!.family));
  for (const [column, missing] of await nullMarkers(engine, table, texts)) {
    const verdict = verdicts.get(column)!;
    verdict.missing = [...new Set([...verdict.missing, ...missing])];
    if (!hasValues.has(column))
      verdict.doubts.push({ setting: "type", text: "It has no values to tell its type by." });
    const sided = heads.get(column)!.filter((value) => DEBIT_OR_CREDIT.test(value));
    if (sided.length * 2 > heads.get(column)!.length) {
      const words = `${quoted(sided[0]!)} is a debit or a credit, and the files do not tell which is negative. So it stays text.`;
      verdict.doubts.push({ setting: "type", text: words });
    }
  }
  return verdicts;
}

/** Each column's first values, blanks and markers aside, however far down they are. */
async function firstValues(engine: Engine, table: string, columns: string[]): Promise<Map<string, string[]>> {
  const isValue = (value: unknown): value is string =>
    typeof value === "string" && value.trim() !== "" && !markerOf(value);
  const head = await engine.query(`SELECT * FROM ${name(table)} LIMIT ${SAMPLE}`);
  const values = new Map<string, string[]>();
  for (const column of columns) {
    let found = head.map((row) => row[column]).filter(isValue);
    if (found.length < SAMPLE / 10 && head.length === SAMPLE)
      found = (await engine.query(valuesSql(table, column, SAMPLE)))
        .map(({ value }) => value)
        .filter(isValue);
    values.set(column, found);
  }
  return values;
}

const isDigits = ({ example }: Form): boolean => /^\s*\d+([.,]\d+)?\s*$/.test(example);

/** `parse` reads more than a column should be taken for: 45000 is a date to it, and 1 is true. */
function isPlausible(column: string, { family, forms, strays }: Candidate): boolean {
  if (forms.length === 0 || total(forms) < total(strays)) return false;
  if (family === "percent") return forms.some(({ example }) => example.includes("%"));
  if (family === "date") return isMoment(column) || total(forms.filter(isDigits)) * 2 <= total(forms);
  if (family === "json") return strays.length === 0;
  if (family !== "boolean") return true;
  // S and N are also points of the compass, and F a sex.
  const words = [...new Set(forms.map(({ example }) => example.trim().toLowerCase()))].sort();
  return (
    strays.length === 0 && (words.some((word) => word.length > 2) || /^(n,y|f,t|no)$/.test(String(words)))
  );
}

function decide(column: string, candidates: Candidate[]): Verdict {
  const rank = ({ family, strays }: Candidate): number =>
    total(strays) - (family === "date" && isMoment(column) ? 0.5 : 0);
  const [best] = candidates.toSorted((a, b) => rank(a) - rank(b));
  const asText: Verdict = { family: "text", forms: [], missing: [], doubts: [] };
  if (!best) return asText;

  const { family, forms, strays, missing } = best;
  const verdict: Verdict = { family, forms, missing, doubts: [] };
  const doubt = (words: string): Doubt[] => [{ setting: "type", text: words }];
  if (family === "number") {
    const remark = whyCode(column, forms);
    if (remark) return { ...asText, remark };
    // C536379 among 536378 and 536380 is a code like them, not a mistake.
    const areCodes =
      forms.every(({ example }) => /^\s*\d+\s*$/.test(example)) &&
      strays.some(({ example }) => /\d/.test(example));
    if (strays.length > 0 && (isIdentifier(column) || isCode(column))) return asText;
    if (areCodes)
      return {
        ...asText,
        doubts: doubt(
          `It is mostly numbers, but ${quoted(strays[0]!.example)} looks like a code, so it stays text.`,
        ),
      };
  }
  if (
    family === "date" &&
    forms.every(isDigits) &&
    forms.some(({ example }) => !/^(19|20)\d{6}$/.test(example))
  )
    verdict.doubts = doubt(
      `Going by its name, ${forms[0]!.example} is read as ${forms[0]!.usual?.replace(" 00:00:00", "")}.`,
    );
  if (strays.length === 0) return verdict;

  const [bad, all] = [total(strays), total(strays) + total(forms)];
  const finding = `${figure(bad)} of ${figure(all)} values cannot be read as ${NOUNS[family]}, such as ${quoted(strays[0]!.example)}.`;
  return bad <= all * STRAY_SHARE || (bad === 1 && all >= HANDFUL)
    ? { ...verdict, doubts: doubt(`${finding} Those are NULL in silver.`) }
    : { ...asText, doubts: doubt(`${finding} So it stays text.`) };
}

/** In text, "NA" and "None" may well be values, so only what a database or a spreadsheet writes counts. */
async function nullMarkers(engine: Engine, table: string, columns: string[]): Promise<[string, string[]][]> {
  if (columns.length === 0) return [];
  const flags = columns.flatMap((column, field) =>
    NULL_MARKERS.map(
      (marker, index) =>
        `bool_or(${name(column)} IN (${text(marker)}, ${text(marker.toLowerCase())})) AS m${field}_${index}`,
    ),
  );
  const [row] = await engine.query(`SELECT ${flags.join(", ")} FROM ${name(table)}`);
  return columns.map((column, field) => [
    column,
    NULL_MARKERS.filter((_, index) => row?.[`m${field}_${index}`] === true),
  ]);
}
