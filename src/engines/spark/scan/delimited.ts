import { name, text } from "../../../sql/quote";
import type { DelimitedScan } from "../../scan";
import type { Relation } from "../connect/protocol";
import { read, select, where } from "../relations";

// Spark's CSV reader drops blank lines, cannot skip several, and mends what it does not understand.
// Reading lines and cutting them here keeps every line, and its number.

/** Hadoop finds line ends by their bytes. In UTF-16, two neighbouring characters can hold those bytes too. */
export const CUT_MID_CHARACTER = "octet_length(value) % 2 = 1";

export function readLines({ encoding, newline }: DelimitedScan, path: string): Relation {
  return read("text", [path], undefined, { lineSep: newline, encoding });
}

/** The character, as a Java pattern that needs no further escape. */
function patternFor(character: string): string {
  return /^[,;\t]$/.test(character) ? character : `\\x{${character.codePointAt(0)?.toString(16)}}`;
}

function lineOf(scan: DelimitedScan): string {
  return scan.encoding === "utf-8" ? "value" : "decode(CAST(value AS BINARY), 'UTF-16LE')";
}

function fieldsOf({ delimiter, quoted }: DelimitedScan): string {
  // Java splits without a pattern engine when given one plain or escaped character.
  const plain = `split(line, ${text(delimiter.replace(/[.$|()[{^?*+\\]/g, "\\$&"))}, -1)`;
  if (!quoted) return plain;
  const end = patternFor(delimiter);
  const field = `("[^"]*+(?:""[^"]*+)*+"|[^${end}]*+)${end}`;
  return `IF(contains(line, '"'), regexp_extract_all(concat(line, ${text(delimiter)}), ${text(field)}, 1), ${plain})`;
}

function valueOf(field: string, quoted: boolean): string {
  const unquoted = `replace(substr(${field}, 2, length(${field}) - 2), '""', '"')`;
  const value = quoted ? `IF(startswith(${field}, '"'), ${unquoted}, ${field})` : field;
  const nulls = ["", "\\N"].flatMap((marker) => (quoted ? [marker, `"${marker}"`] : marker));
  return `CASE WHEN ${field} IN (${nulls.map(text).join(", ")}) THEN NULL ELSE ${value} END`;
}

export function readDelimited(scan: DelimitedScan, lines: Relation, lineNumber: string): Relation {
  const numbered = select(lines, [`${lineOf(scan)} AS line`, `${lineNumber} AS source_row`]);
  // Hadoop drops a UTF-8 byte-order mark, but not one of UTF-16.
  const unmarked = "IF(source_row = 1, regexp_replace(line, '^\\\\uFEFF', ''), line) AS line";
  const records =
    scan.skipLines > 0
      ? where(numbered, `source_row > ${scan.skipLines}`)
      : select(numbered, [unmarked, "source_row"]);
  const count = scan.columns.length;
  const failure = `raise_error(concat('Line ', source_row, ' does not have ${count} fields.'))`;
  const cut = select(records, [`${fieldsOf(scan)} AS fields`, "source_row"]);
  return select(cut, [
    ...scan.columns.map((column, index) => `${valueOf(`fields[${index}]`, scan.quoted)} AS ${name(column)}`),
    `IF(size(fields) = ${count}, source_row, ${failure}) AS source_row`,
  ]);
}
