// What the values of one file say about how they are written. includes/parse/ reads the same forms.
import type { Engine } from "../engines/engine";
import { name, text } from "../sql/quote";
import type { ContractColumn } from "./contract";

/** The values of one form in a column: how many, and the line of the first. */
export interface Tally {
  count: number;
  line: number;
}

/** A pattern that a value has, and one that it lacks. */
type Form = [has: string, lacks?: string];

const r = String.raw;
/** Spaces, signs, brackets and currencies. */
const AFFIX = r`[^\w.,]*[A-Za-z]{0,3}[^\w.,]*`;
const AMBIGUOUS_NUMBER = r`^${AFFIX}[1-9]\d{0,2}[.,]\d{3}${AFFIX}$`;

/** The mark stands before a fraction, or the other mark stands twice and so can only group thousands. */
const provesMark = (mark: string, other: string): Form => [
  r`^${AFFIX}(?:[\d${other}'’ \x{a0}\x{202f}]*[${mark}]\d+|\d{1,3}(?:[${other}]\d{3}){2,})${AFFIX}$`,
  AMBIGUOUS_NUMBER,
];

const NUMBER_FORMS = {
  ambiguous: [AMBIGUOUS_NUMBER],
  ambiguousPoint: [AMBIGUOUS_NUMBER, ","],
  point: provesMark(".", ","),
  comma: provesMark(",", "."),
  /** Any value but those like 5.000, which are whole however they are read. */
  notZeroPadded: [r`\d`, r`[.,]000${AFFIX}$`],
} satisfies Record<string, Form>;

const UP_TO_12 = "(?:0?[1-9]|1[0-2])";
const OVER_12 = r`(?:1[3-9]|2\d|3[01])`;
const dateOf = (first: string | number, second: string | number): string =>
  r`^\D*(?:${first})[-/.](?:${second})[-/.]\d\d`;
/** 03/03/2025 is the same day in either order. */
const SAME_TWICE = r`^\D*(?:${Array.from({ length: 12 }, (_, index) => `0?${index + 1}[-/.]0?${index + 1}`).join("|")})\D`;

const DATE_FORMS = {
  ordered: [dateOf(r`\d\d?`, r`\d\d?`)],
  ambiguous: [dateOf(UP_TO_12, UP_TO_12), SAME_TWICE],
  "day-first": [dateOf(OVER_12, UP_TO_12)],
  "month-first": [dateOf(UP_TO_12, OVER_12)],
  filled: [r`\S`],
} satisfies Record<string, Form>;

export type NumberEvidence = Record<keyof typeof NUMBER_FORMS, Tally>;
export type DateEvidence = Record<keyof typeof DATE_FORMS, Tally>;

export const isDate = ({ type }: ContractColumn): boolean => type === "date" || type === "timestamp";
export const isNumber = ({ type }: ContractColumn): boolean => type === "decimal" || type === "integer";

/** Engines have different names for "matches", and the same one for this. */
function condition(column: ContractColumn, [has, lacks]: Form): string {
  const found = (pattern: string): string => `regexp_extract(${name(column.name)}, ${text(pattern)}, 0)`;
  return `${found(has)} <> ''${lacks ? ` AND ${found(lacks)} = ''` : ""}`;
}

/** A condition that, if no row meets it, leaves nothing to decide about a column. */
function doubt(column: ContractColumn): string {
  if (isNumber(column)) {
    // Amounts are mostly distinct, and LIKE rules nearly all of them out far sooner than a pattern does.
    const value = name(column.name);
    return `CASE WHEN ${value} LIKE '%.___%' OR ${value} LIKE '%,___%' THEN ${condition(column, NUMBER_FORMS.ambiguous)} END`;
  }
  if (!column.dateOrder) return condition(column, DATE_FORMS.ordered);
  return condition(column, DATE_FORMS[column.dateOrder === "day-first" ? "month-first" : "day-first"]);
}

/** Questions to one file's rows, which are bound as `table`. */
export class Witness {
  constructor(
    private readonly engine: Engine,
    private readonly table: string,
  ) {}

  /** The columns that need a closer look. For most files there are none, and this is the only query. */
  async doubtful(columns: ContractColumn[]): Promise<ContractColumn[]> {
    if (columns.length === 0) return [];
    const flags = columns.map((column, index) => `bool_or(${doubt(column)}) AS c${index}`);
    const [row] = await this.engine.query(`SELECT ${flags.join(", ")} FROM ${name(this.table)}`);
    return columns.filter((_, index) => row?.[`c${index}`] === true);
  }

  numbers(column: ContractColumn): Promise<NumberEvidence> {
    return this.tally(column, NUMBER_FORMS);
  }

  dates(column: ContractColumn): Promise<DateEvidence> {
    return this.tally(column, DATE_FORMS);
  }

  /** `line 7 has "1.234"`, for the first value of a tally. */
  async quote(column: ContractColumn, { line }: Tally): Promise<string> {
    const [row] = await this.engine.query(
      `SELECT ${name(column.name)} AS found FROM ${name(this.table)} WHERE source_row = ${line} LIMIT 1`,
    );
    return `line ${line} has ${JSON.stringify(row?.found)}`;
  }

  private async tally<Key extends string>(
    column: ContractColumn,
    forms: Record<Key, Form>,
  ): Promise<Record<Key, Tally>> {
    const entries = Object.entries<Form>(forms);
    const lines = entries.map(
      ([, form], index) => `CASE WHEN ${condition(column, form)} THEN source_row END AS f${index}`,
    );
    const totals = entries.map(
      (_, index) => `COUNT(f${index}) AS count${index}, MIN(f${index}) AS line${index}`,
    );
    const [row] = await this.engine.query(
      `SELECT ${totals.join(", ")} FROM (SELECT ${lines.join(", ")} FROM ${name(this.table)}) AS forms`,
    );
    const tallies = entries.map(([key], index) => [
      key,
      { count: Number(row?.[`count${index}`]), line: Number(row?.[`line${index}`]) },
    ]);
    return Object.fromEntries(tallies) as Record<Key, Tally>;
  }
}
