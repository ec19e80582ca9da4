// Each limit is far above real use. Its purpose is a quick refusal, in bounded memory, of a file that is no table.

/** Characters in one line, one quoted record or one JSON record. */
export const MAX_RECORD_LENGTH = 4_000_000;
export const MAX_COLUMNS = 2_000;
export const MAX_JSON_DEPTH = 100;
/** Rows searched for the header. */
export const MAX_TITLE_ROWS = 100;
export const MAX_HEADER_ROWS = 3;
export const MAX_HEADER_SEARCH = MAX_TITLE_ROWS + 1;

export const MAX_ARCHIVE_ENTRIES = 100_000;
/** Tables shrink 5 to 50 times, and a bomb 1,000 times. Below the allowance, no ratio is refused. */
export const MAX_EXPANSION = 250;
export const EXPANSION_ALLOWANCE = 64 * 2 ** 20;

/** A workbook is read whole, so both its unpacked bytes and what they stand for are bounded. */
export const MAX_WORKBOOK_BYTES = 500 * 2 ** 20;
export const MAX_WORKBOOK_CELLS = 50_000_000;
export const MAX_WORKBOOK_TEXT = 1_000_000_000;
/** Nine times as many as Excel has. The digits above these number the sheet, where several are read. */
export const MAX_SHEET_ROW = 9_999_999;

/** A count as messages show it. */
export function figure(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
