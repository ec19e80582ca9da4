// Tells a workbook by its first bytes, without loading the code that reads one.

export const SIGNATURE_BYTES = 4_096;

export type WorkbookForm = "zip" | "xls" | "excel-xml" | "flat-ods" | "html";

/** A compound file, or the bare records that Excel wrote until 1993 and some programs still do. */
const XLS = /^(\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1|\t[\0\x02\x04\x08][\x04\x06\x08\x10]\0)/; // eslint-disable-line no-control-regex
const PAGE_START =
  /^<(!doctype html|!--|\?xml|(html|head|body|meta|link|style|title|table|div|center|font|form|span|h\d|br|p|b)[\s>/])/i;

export function workbookForm(head: Buffer): WorkbookForm | undefined {
  const start = head.toString("latin1");
  if (start.startsWith("PK\x03\x04")) return "zip";
  if (XLS.test(start)) return "xls";
  // Without its zeros, the markup of UTF-16 reads as ASCII.
  const markup = start.replaceAll("\0", "").replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)*\s*/, "");
  if (!markup.startsWith("<")) return undefined;
  if (/<(\w+:)?Workbook\s[^>]*office:spreadsheet/.test(markup)) return "excel-xml";
  if (/<office:document\s/.test(markup)) return "flat-ods";
  if (!PAGE_START.test(markup)) return undefined;
  return /<(html|table|style|head|meta)[\s>]/i.test(markup) ? "html" : undefined;
}
