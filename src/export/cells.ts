// A worksheet's cells, in the XML of ECMA-376. A value that a spreadsheet would round or misread is written as text.
import type { DeltaType } from "../engines/engine";

export const MOST_CHARACTERS = 32_767;
const MOST_DIGITS = 15;
const MOST_PLACES = 30;

/** Excel counts days from here, and rightly only from March 1900, as it takes that year for a leap year. */
const EPOCH = Date.UTC(1899, 11, 30);
const FIRST_DAY = "1900-03-01";
const DAY_MS = 86_400_000;

/** A cell's style is an index into this list of number formats. From FIXED on, one for each count of decimal places. */
const [HEADER, TEXT, DATE, TIMESTAMP, FIXED] = [1, 2, 3, 4, 5];
const FORMATS = ["General", "@", "@", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "0"].concat(
  Array.from({ length: MOST_PLACES }, (_, index) => `0.${"0".repeat(index + 1)}`),
);

export const STYLES = `<numFmts count="${FORMATS.length}">${FORMATS.map((code, index) => `<numFmt numFmtId="${164 + index}" formatCode="${code}"/>`).join("")}</numFmts>
<fonts count="2">${["", "<b/>"].map((bold) => `<font>${bold}<sz val="11"/><name val="Calibri"/></font>`).join("")}</fonts>
<fills count="2">${["none", "gray125"].map((type) => `<fill><patternFill patternType="${type}"/></fill>`).join("")}</fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="${FORMATS.length}">${FORMATS.map(styleAt).join("")}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>`;

/** With `quotePrefix`, text stays text even after someone edits its cell. */
function styleAt(code: string, index: number): string {
  const format = code === "General" || code === "@" ? 0 : 164 + index;
  const font = index === HEADER ? 'fontId="1" applyFont="1"' : 'fontId="0"';
  return `<xf numFmtId="${format}" ${font} xfId="0" applyNumberFormat="1"${code === "@" ? ' quotePrefix="1"' : ""}/>`;
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
};

/** What XML cannot hold is spelt `_xHHHH_`, and so is the underscore of text that already looks like that. */
export function escaped(text: string): string {
  return text.replace(
    // eslint-disable-next-line no-control-regex
    /[&<>"\r\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[\da-fA-F]{4}_)/g,
    (found) => ENTITIES[found] ?? `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

/** Each of these gives what follows `<c r="A1"`. */
export function textCell(text: string, isHeader = false): string {
  return ` s="${isHeader ? HEADER : TEXT}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
}

/** For a type that a spreadsheet has: a function from a value's text to its cell, or to nothing if it will not fit. */
export function typedCell(type: DeltaType): ((text: string) => string | undefined) | undefined {
  const number = (value: string | number, style: number): string => ` s="${style}"><v>${value}</v></c>`;
  if (typeof type !== "string" || type === "string" || type === "binary") return undefined;
  if (type === "boolean") return (text) => ` t="b"><v>${text === "true" ? 1 : 0}</v></c>`;
  if (type === "float" || type === "double")
    return (text) => (Number.isFinite(Number(text)) ? number(text, 0) : undefined);
  if (type === "date" || type === "timestamp") {
    return (text) => {
      if (!/^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{1,3})?)?$/.test(text) || text < FIRST_DAY) return undefined;
      const time = Date.parse(type === "date" ? text : `${text.replace(" ", "T")}Z`);
      return number((time - EPOCH) / DAY_MS, type === "date" ? DATE : TIMESTAMP);
    };
  }
  const style = FIXED + Math.min(Number(/,(\d+)\)/.exec(type)?.[1] ?? 0), MOST_PLACES);
  return (text) =>
    text.length <= MOST_DIGITS || digitsIn(text) <= MOST_DIGITS ? number(text, style) : undefined;
}

/** From the first digit that is not zero, to the last one or to the units. */
function digitsIn(number: string): number {
  const [whole = "", fraction = ""] = number.split(".");
  return (whole + fraction.replace(/0+$/, "")).replace(/^-?0*/, "").length;
}

/** A, B … Z, AA. */
export function columnLetters(index: number): string {
  return (
    (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26))
  );
}
