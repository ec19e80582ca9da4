// Decides, once per file and column, how 1.234 and 03/04/2025 are read. The decision goes into bronze as
// `source_notation`, and the parse include follows it, so no column is ever read two ways.
import type { Engine } from "../engines/engine";
import { DecantError } from "../errors";
import type { Contract, ContractColumn, DateOrder, DecimalMark } from "./contract";
import { isDate, isNumber, Witness, type NumberEvidence } from "./notation-evidence";

export interface NotationRequest {
  contract: Contract;
  /** As messages should name it. */
  file: string;
  engine: Engine;
  /** The bound name of the file's rows: the contract's columns as text, and `source_row`. */
  table: string;
}

interface Inquiry extends NotationRequest {
  witness: Witness;
  warnings: string[];
}

/** Up to this share of a column's dates can be mistakes. More than that is a file in another order. */
const STRAY_SHARE = 0.05;

function notationOf(contract: Contract, decided = new Map<ContractColumn, string>()): string {
  const settings = contract.columns.flatMap((column) => {
    const usual = isDate(column) ? (column.dateOrder ?? "day-first") : (column.decimal ?? "point");
    return isDate(column) || isNumber(column) ? `${column.name}=${decided.get(column) ?? usual};` : [];
  });
  return `;${settings.join("")}`;
}

/** The notation of a file in which nothing calls for another. */
export function defaultNotation(contract: Contract): string {
  return notationOf(contract);
}

/** A file's notation, which is the default one unless that would misread a value. Throws if it cannot be known. */
export async function settleNotation(
  request: NotationRequest,
): Promise<{ notation: string; warnings: string[] }> {
  const { contract, engine, table } = request;
  const inquiry: Inquiry = { ...request, witness: new Witness(engine, table), warnings: [] };
  const decided = new Map<ContractColumn, string>();
  const typed = contract.columns.filter((column) => isDate(column) || isNumber(column));
  for (const column of await inquiry.witness.doubtful(typed)) {
    decided.set(column, await (isDate(column) ? dateOrder(column, inquiry) : decimalMark(column, inquiry)));
  }
  for (const column of typed) if (column.type === "percent") await checkPercentages(column, inquiry);
  return { notation: notationOf(contract, decided), warnings: inquiry.warnings };
}

/** A bare number is the fraction itself, as a workbook stores it. Under a header such as "Discount %", it is not. */
async function checkPercentages(
  column: ContractColumn,
  { contract, file, witness, warnings }: Inquiry,
): Promise<void> {
  const bare = await witness.barePercentages(column);
  if (bare.count === 0) return;
  warnings.push(
    `${file}, column ${column.header}: ${await witness.quote(column, bare)}, with no % sign, so it is read as a fraction: 15 is 1500%. If 15 means 15%, make the column a decimal in ${contract.file}, and divide it by 100 in the model.`,
  );
}

async function dateOrder(
  column: ContractColumn,
  { contract, file, witness, warnings }: Inquiry,
): Promise<DateOrder> {
  const evidence = await witness.dates(column);
  const commoner = evidence["month-first"].count > evidence["day-first"].count ? "month-first" : "day-first";
  const order = column.dateOrder ?? commoner;
  const other = order === "day-first" ? "month-first" : "day-first";
  const [proofs, strays] = [evidence[order], evidence[other]];
  const place = `${file}, column ${column.header}`;

  if (strays.count === 0) {
    if (proofs.count > 0 || evidence.ambiguous.count === 0) return order;
    throw new DecantError(
      `${place}: ${await witness.quote(column, evidence.ambiguous)}, which could be day first or month first, and no other date in the column tells.`,
      `Set "dateOrder: day-first" or "dateOrder: month-first" in ${contract.file}.`,
    );
  }

  const stray = `${place}: ${await witness.quote(column, strays)}, which can only be ${other}`;
  // With no contract to break a tie, as many strays as proofs prove nothing.
  const proven = column.dateOrder ? proofs.count >= strays.count : proofs.count > strays.count;
  if (proven && strays.count <= evidence.filled.count * STRAY_SHARE) {
    const count = strays.count === 1 ? "It is" : `All ${strays.count} such dates are`;
    warnings.push(`${stray}, among dates that are ${order}. ${count} treated as unusable.`);
    return order;
  }
  if (proofs.count > 0) {
    throw new DecantError(
      `${stray}, but ${await witness.quote(column, proofs)}, which can only be ${order}.`,
      `Export the file again with all its dates in one order: the "dateOrder" of ${contract.file}, or year-month-day.`,
    );
  }
  throw new DecantError(
    `${stray}, but the contract says "dateOrder: ${order}".`,
    `Export the file with ${order} or year-month-day dates, or set "dateOrder: ${other}" in ${contract.file}.`,
  );
}

/** The one decimal mark that all the evidence shows. */
function unanimous(evidence: NumberEvidence[]): DecimalMark | undefined {
  const marks = (["point", "comma"] as const).filter((mark) => evidence.some((each) => each[mark].count > 0));
  return marks.length === 1 ? marks[0] : undefined;
}

/** In a column of whole numbers, 1.234 is thousands. 5.000 among its like could as well be five. */
function markOfWholeNumbers({
  ambiguous,
  ambiguousPoint,
  notZeroPadded,
}: NumberEvidence): DecimalMark | undefined {
  if (notZeroPadded.count === 0) return undefined;
  if (ambiguousPoint.count === 0) return "point";
  return ambiguousPoint.count === ambiguous.count ? "comma" : undefined;
}

async function decimalMark(column: ContractColumn, inquiry: Inquiry): Promise<DecimalMark> {
  const { contract, file, witness, warnings } = inquiry;
  const evidence = await witness.numbers(column);
  const place = async (): Promise<string> =>
    `${file}, column ${column.header}: ${await witness.quote(column, evidence.ambiguous)}`;

  const shown = unanimous([evidence]);
  if (shown) {
    if (column.decimal && column.decimal !== shown) {
      warnings.push(
        `${await place()}. It is read with a decimal ${shown}, like the rest of the column, although ${contract.file} says "decimal: ${column.decimal}".`,
      );
    }
    return shown;
  }
  if (column.decimal) return column.decimal;

  const silent = evidence.point.count + evidence.comma.count === 0;
  if (silent) {
    const others = contract.columns.filter((other) => other !== column && other.type === "decimal");
    const mark =
      unanimous(await Promise.all(others.map((other) => witness.numbers(other)))) ??
      (column.type === "integer" ? markOfWholeNumbers(evidence) : undefined);
    if (mark) return mark;
  }
  throw new DecantError(
    `${await place()}, whose mark could separate thousands or decimals, and ${silent ? "no other number tells" : "the column has both decimal points and decimal commas"}.`,
    `Set "decimal: point" or "decimal: comma" in ${contract.file}.`,
  );
}
