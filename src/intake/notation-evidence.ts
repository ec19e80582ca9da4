// What the values of one file say about how they are written. The parse include reads the same forms.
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
/** Spaces, signs, brackets and a currency. After the number it may end in a dot, as kr. does, but not start with one. */
const BEFORE = r`\W*(?:[A-Za-z]{1,3}\W*)?`;
const AFTER = r`(?:[^\w.,]\W*)?(?:(?:[A-Za-z]{1,3}|(?i:euros?))\W*)?`;
const AMBIGUOUS_NUMBER = r`^(?:\D*[^\d.,]|\D*[^\d\s.,]\.)?[1-9]\d{0,2}[.,]\d{3}${AFTER}$`;

/**
 * The mark stands before a fraction, or the other mark can only group thousands: it stands twice, or before a
 * dash for no cents. The dot of Rs.500 is no mark.
 */
const provesMark = (mark: string, other: string): Form => [
  r`^(?:(?:${BEFORE}\d[\d${other}'’ \x{a0}\x{202f}]*|[ ($€£+-]*)[${mark}]\d+|${BEFORE}\d{1,3}[${other}]\d{3}(?:(?:[${other}]\d{3})+|[${mark}][-–—]))${AFTER}$`,
  AMBIGUOUS_NUMBER,
];

const NUMBER_FORMS = {
  ambiguous: [AMBIGUOUS_NUMBER],
  ambiguousPoint: [AMBIGUOUS_NUMBER, ","],
  point: provesMark(".", ","),
  comma: provesMark(",", "."),
  /** Any value but those like 5.000, which are whole however they are read. */
  notZeroPadded: [r`\d`, r`[.,]000${AFTER}$`],
} satisfies Record<string, Form>;

const UP_TO_12 = "(?:0?[1-9]|1[0-2])";
const OVER_12 = r`(?:1[3-9]|2\d|3[01])`;
const MARK = r`(?:[-/]|\.[ \x{a0}\x{202f}]?)`;
const dateOf = (first: string | number, second: string | number): string =>
  r`^\D*(?:${first})${MARK}(?:${second})${MARK}\d\d`;
/** 03/03/2025 is the same day in either order. */
const SAME_TWICE = r`^\D*(?:${Array.from({ length: 12 }, (_, index) => `0?${index + 1}${MARK}0?${index + 1}`).join("|")})\D`;
const [WIDE, NARROW] = ["０１２３４５６７８９／．，－", "0123456789/.,-"];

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
export const isNumber = ({ type }: ContractColumn): boolean =>
  type === "decimal" || type === "integer" || type === "percent";

/** Engines have different names for "matches", and the same one for this. */
function condition(value: string, [has, lacks]: Form): string {
  const found = (pattern: string): string => `regexp_extract(${value}, ${text(pattern)}, 0)`;
  return `${found(has)} <> ''${lacks ? ` AND ${found(lacks)} = ''` : ""}`;
}

/** A condition that, if no row meets it, leaves nothing to decide about a column. */
function doubt(column: ContractColumn): string {
  const value = name(column.name);
  if (isNumber(column)) {
    // Amounts are mostly distinct, and a mark's place rules nearly all of them out far sooner than a pattern does.
    const isEarly = (mark: string): string => `instr(${value}, '${mark}') BETWEEN 1 AND length(${value}) - 3`;
    return `CASE WHEN ${isEarly(".")} OR ${isEarly(",")} THEN ${condition(value, NUMBER_FORMS.ambiguous)} END`;
  }
  const other = column.dateOrder === "day-first" ? "month-first" : "day-first";
  const [form] = DATE_FORMS[column.dateOrder ? other : "ordered"];
  return condition(value, [r`^(?:${form}|[０-９])`]);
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

  /** The values of a percent column that are 2 or more and have no percent sign. */
  async barePercentages(column: ContractColumn): Promise<Tally> {
    return (await this.tally(column, { bare: [r`^\D*0*(?:[2-9]|[1-9]\d)`, "[%％]"] })).bare;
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
    const value = `translate(${name(column.name)}, '${WIDE}', '${NARROW}')`;
    const lines = entries.map(
      ([, form], index) => `CASE WHEN ${condition("found", form)} THEN source_row END AS f${index}`,
    );
    const totals = entries.map(
      (_, index) => `COUNT(f${index}) AS count${index}, MIN(f${index}) AS line${index}`,
    );
    const [row] = await this.engine.query(
      `SELECT ${totals.join(", ")} FROM (SELECT ${lines.join(", ")}
        FROM (SELECT ${value} AS found, source_row FROM ${name(this.table)}) AS narrow) AS forms`,
    );
    const tallies = entries.map(([key], index) => [
      key,
      { count: Number(row?.[`count${index}`]), line: Number(row?.[`line${index}`]) },
    ]);
    return Object.fromEntries(tallies) as Record<Key, Tally>;
  }
}
