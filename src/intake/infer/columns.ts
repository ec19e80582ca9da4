// A source's columns with their types, date order and decimal mark, from all its rows.
import { DecantError } from "../../errors";
import { name } from "../../sql/quote";
import type { DateOrder, DecimalMark } from "../contract";
import { listed, quoted } from "../headers";
import { settleNotation } from "../notation";
import type { InferredColumn } from "./column";
import { judgeColumns } from "./families";
import { isAmbiguous, total, type Form } from "./forms";
import { currenciesOf, numberType, provenMark } from "./numbers";
import type { Reading } from "./reading";

export async function inferColumns(rows: Reading, mayHaveTotals: boolean): Promise<InferredColumn[]> {
  const { contract } = rows;
  const names = contract.columns.map(({ name }) => name);
  const verdicts = await judgeColumns(rows, names, mayHaveTotals);
  const formsIn = (...families: string[]): Form[] =>
    [...verdicts.values()].flatMap(({ family, forms }) => (families.includes(family) ? forms : []));

  const columns: InferredColumn[] = [];
  for (const { header, name, optional, missing: blanked = [] } of contract.columns) {
    const { family, forms, missing, remark, doubts } = verdicts.get(name)!;
    const column: InferredColumn = {
      ...{ header, name, optional, remark, doubts, aliases: [] },
      type: family === "number" ? "decimal" : family,
      missing: [...new Set([...blanked, ...missing])],
    };
    if (family === "date") columns.push(await asDates(column, forms, formsIn("date"), rows));
    else if (family === "number" || family === "percent")
      columns.push(await asNumbers(column, forms, formsIn("number", "percent"), rows));
    else columns.push(column);
  }
  return columns;
}

/** What the forms prove, the commonest first. */
function proofs<Setting>(forms: Form[], proof: (form: Form) => Setting | undefined): Setting[] {
  const count = (setting: Setting): number => total(forms.filter((form) => proof(form) === setting));
  return [...new Set(forms.flatMap((form) => proof(form) ?? []))].sort((a, b) => count(b) - count(a));
}

const sole = <T>(items: T[]): T | undefined => (items.length === 1 ? items[0] : undefined);

function provenOrder({ usual, other }: Form): DateOrder | undefined {
  return other === null ? "day-first" : usual === null ? "month-first" : undefined;
}

async function asDates(
  given: InferredColumn,
  forms: Form[],
  beside: Form[],
  rows: Reading,
): Promise<InferredColumn> {
  const hasTime = forms.some(
    ({ example, usual, other }) => example.includes(":") || !(usual ?? other)?.endsWith("00:00:00"),
  );
  const column: InferredColumn = { ...given, type: hasTime ? "timestamp" : "date" };
  const doubting = (setting: "type" | "dateOrder", text: string) => [...column.doubts, { setting, text }];
  if (await mayBeYearFirst(column, forms, rows)) {
    const text = `${quoted(forms[0]!.example)} is read with its year last, but the first number varies less. If that is the year, add format: YY/MM/DD.`;
    column.doubts = doubting("type", text);
  }
  const orders = proofs(forms, provenOrder);
  if (orders.length > 1) {
    const [most, fewest] = orders.map((order) => forms.find((form) => provenOrder(form) === order)!.example);
    const clash = `${quoted(most!)} can only be ${orders[0]}, and ${quoted(fewest!)} only ${orders[1]}.`;
    if (await settles({ ...column, dateOrder: orders[0] }, rows))
      return {
        ...column,
        dateOrder: orders[0],
        doubts: doubting("type", `${clash} The few such are NULL in silver.`),
      };
    if (await settles(column, rows))
      return { ...column, remark: "Each file shows its own date order.", isPerFile: true };
    return { ...column, type: "text", doubts: doubting("type", `${clash} So it stays text.`) };
  }

  const dateOrder = orders[0] ?? sole(proofs(beside, provenOrder));
  const ambiguous = forms.find(isAmbiguous);
  if (dateOrder || !ambiguous) return { ...column, dateOrder };
  const text = `${quoted(ambiguous.example)} could be day first or month first, and no date in the files tells.`;
  const guess = /\d ?[ap]m/i.test(ambiguous.example) ? "month-first" : "day-first";
  return { ...column, dateOrder: guess, doubts: doubting("dateOrder", text) };
}

/** Whether every date also reads as 25/01/31 does in Sweden or Japan, and they then span fewer years. */
async function mayBeYearFirst(
  column: InferredColumn,
  forms: Form[],
  { engine, all }: Reading,
): Promise<boolean> {
  if (!forms.every(({ example }) => /^\d\d[-/.]\d\d[-/.]\d\d(?!\d)/.test(example))) return false;
  const part = (from: number): string => `TRY_CAST(substr(${name(column.name)}, ${from}, 2) AS INTEGER)`;
  const [row] = await engine.query(
    `SELECT MAX(b) <= 12 AND MIN(c) >= 1 AND MAX(c) <= 31 AND MAX(c) - MIN(c) > MAX(a) - MIN(a) + 1 AS may
      FROM (SELECT ${part(1)} AS a, ${part(4)} AS b, ${part(7)} AS c FROM ${name(all)}) WHERE b > 0`,
  );
  return row?.may === true;
}

async function asNumbers(
  given: InferredColumn,
  forms: Form[],
  beside: Form[],
  rows: Reading,
): Promise<InferredColumn> {
  const column = { ...given, doubts: [...given.doubts] };
  const marks = proofs(forms, provenMark);
  const sure = marks.length > 0 ? sole(marks) : sole(proofs(beside, provenMark));
  const isStored = rows.tables.some(({ format }) => format !== "delimited");
  Object.assign(column, numberType(column, forms, sure, isStored), {
    decimal: sure,
    isPerFile: marks.length > 1,
  });

  const ambiguous = forms.find(isAmbiguous);
  column.needsMark = ambiguous !== undefined;
  if (ambiguous && !sure && !(marks.length > 1 && (await settles(column, rows)))) {
    // A semicolon parts the fields where a comma is taken.
    const usual: DecimalMark = rows.tables.some(({ delimiter }) => delimiter === ";") ? "comma" : "point";
    // Money rarely has three places, so in $11.640 the mark parts thousands.
    const isMoney = currenciesOf([ambiguous]).length > 0;
    const unwritten: DecimalMark = /\d\.\d/.test(ambiguous.example) ? "comma" : "point";
    column.decimal = marks[0] ?? (isMoney ? unwritten : usual);
    const text = `The mark in ${quoted(ambiguous.example)} could part thousands or decimals, and no number in the files tells.`;
    column.doubts.push({ setting: "decimal", text });
  }
  const currencies = currenciesOf(forms);
  if (currencies.length > 1)
    column.doubts.push({
      setting: "type",
      text: `It has amounts in ${listed(currencies)}, and silver keeps only the numbers.`,
    });
  if (column.size && !column.size.precision)
    column.doubts.push({
      setting: "type",
      text: "No DECIMAL holds all its places, so silver has it as a DOUBLE.",
    });
  return column;
}

/** Whether a run could tell how each file writes this column. */
async function settles(column: InferredColumn, { engine, contract, files }: Reading): Promise<boolean> {
  try {
    for (const [file, table] of files)
      await settleNotation({ contract: { ...contract, columns: [column] }, file, engine, table });
    return true;
  } catch (error) {
    if (error instanceof DecantError) return false;
    throw error;
  }
}
