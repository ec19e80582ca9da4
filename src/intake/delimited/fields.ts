export interface Fields {
  cells: string[];
  /** A quote opened a field and was not closed. */
  open: boolean;
  /** The first field that opened with a quote but went on after the closing one. */
  loose?: number;
}

/**
 * A quote counts only at the start of a field. Spaces may stand between it and the delimiter.
 * @param escapes Whether a backslash escapes a quote or a backslash, as some databases write them.
 */
export function splitFields(text: string, delimiter: string, escapes = false): Fields {
  const fields: Fields = { cells: [], open: false };
  const pastPadding = (from: number): number => {
    while ((text[from] === " " || text[from] === "\ufeff") && text[from] !== delimiter) from++;
    return from;
  };
  const endsField = (at: number): boolean => at === text.length || text[at] === delimiter;

  for (let start = 0; start <= text.length;) {
    const opening = pastPadding(start);
    if (text[opening] === '"' && !fields.open) {
      const close = escapes ? closingAfterBackslashes(text, opening) : closingQuote(text, opening);
      if (close >= 0 && endsField(pastPadding(close + 1))) {
        const body = text.slice(opening + 1, close);
        fields.cells.push(escapes ? body.replace(/\\(["\\])|"(")/g, "$1$2") : body.replaceAll('""', '"'));
        start = pastPadding(close + 1) + 1;
        continue;
      }
      if (close < 0) fields.open = true;
      else fields.loose ??= fields.cells.length;
    }
    const found = text.indexOf(delimiter, start);
    const end = found < 0 ? text.length : found;
    fields.cells.push(bareCell(text.slice(start, end)));
    start = end + 1;
  }
  return fields;
}

/** MySQL, PostgreSQL and Hive write NULL as \N. Scans know it too. */
export function withoutNulls(cells: string[]): string[] {
  return cells.includes("\\N") ? cells.map((cell) => (cell === "\\N" ? "" : cell)) : cells;
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** PHP doubles every quote that follows no backslash, so one field can have both. */
function closingAfterBackslashes(text: string, opening: number): number {
  for (let at = opening + 1; at < text.length; at++) {
    if (text[at] === '"' && text[at + 1] !== '"') return at;
    if (text[at] === '"' || text[at] === "\\") at++;
  }
  return -1;
}

/** A field with no quotes around it. */
function bareCell(cell: string): string {
  if (!cell.includes('"')) return cell;
  // Exports write ="00123" to stop a spreadsheet from dropping the zeros.
  if (/^="[^"]*"$/.test(cell)) return cell.slice(2, -1);
  // Where some quotes have no backslash, as in JSON text, those that have one keep it.
  return /(?<!\\)"/.test(cell) ? cell : cell.replaceAll('\\"', '"');
}
