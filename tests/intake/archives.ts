// Writers for zip archives and workbooks. Being this low-level, they can also make what no library would.
import { crc32, deflateRawSync } from "node:zlib";

export function zip(entries: [name: string, content: string | Buffer][]): Buffer {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of entries) {
    const [raw, label] = [Buffer.from(content), Buffer.from(name)];
    const packed = deflateRawSync(raw);
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    shared.writeUInt16LE(8, 4);
    shared.writeUInt32LE(crc32(raw), 10);
    shared.writeUInt32LE(packed.length, 14);
    shared.writeUInt32LE(raw.length, 18);
    shared.writeUInt16LE(label.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    bodies.push(Buffer.concat([Buffer.from("PK\x03\x04"), shared, label, packed]));
    directory.push(Buffer.concat([Buffer.from("PK\x01\x02\x14\0"), shared, place, label]));
    offset += bodies.at(-1).length;
  }
  const end = Buffer.alloc(22);
  end.write("PK\x05\x06");
  end.writeUInt16LE(entries.length, 8);
  end.writeUInt16LE(entries.length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

const escape = (text: string) => text.replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);

/** A cell is text, a number, a boolean, a Date, null, `{ formula, value }`, `{ format, value }`, `{ error }`, `{ digits }` or `{ iso }`. */
function cellXml(cell, address: string, epoch: number, formats: string[]): string {
  if (cell === null || cell === "") return "";
  const open = `<c r="${address}"${cell.format ? ` s="${formats.push(cell.format) + 1}"` : ""}`;
  if (typeof cell === "string") {
    const text = escape(cell.replaceAll("_x", "_x005F_x"));
    return `${open} t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
  }
  if (typeof cell === "boolean") return `${open} t="b"><v>${Number(cell)}</v></c>`;
  if (cell instanceof Date) return `${open} s="1"><v>${cell.getTime() / 86_400_000 + epoch}</v></c>`;
  if (cell.iso) return `${open} t="d"><v>${cell.iso}</v></c>`;
  if (cell.error) return `${open} t="e"><v>${cell.error}</v></c>`;
  if (cell.formula) return `${open}><f>${cell.formula}</f><v>${cell.value ?? ""}</v></c>`;
  return `${open}><v>${cell.digits ?? cell.value ?? cell}</v></c>`;
}

interface Options {
  date1904?: boolean | string;
  /** Of every sheet, such as "A1:B2". */
  merges?: string[];
  hidden?: string[];
  /** The attributes of calcPr. */
  calculation?: string;
}

export function workbook(sheets: Record<string, unknown[][]>, options: Options = {}): Buffer {
  return zip(workbookParts(sheets, options));
}

export function workbookParts(
  sheets: Record<string, unknown[][]>,
  { date1904 = false, merges = [], hidden = [], calculation }: Options = {},
): [name: string, xml: string][] {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const names = Object.keys(sheets);
  const formats: string[] = [];
  const rowXml = (cells, row) =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellXml(cell, String.fromCharCode(65 + at) + (row + 1), date1904 ? 24107 : 25569, formats)).join("")}</row>`;
  const merged = merges.map((range) => `<mergeCell ref="${range}"/>`).join("");
  const worksheets = names.map((name, at): [string, string] => [
    `xl/worksheets/sheet${at}.xml`,
    `<worksheet ${main}><sheetData>${sheets[name].map(rowXml).join("")}</sheetData>${merged && `<mergeCells>${merged}</mergeCells>`}</worksheet>`,
  ]);
  return [
    [
      "xl/workbook.xml",
      `<workbook ${main} xmlns:r="${relations}"><workbookPr date1904="${typeof date1904 === "string" ? date1904 : Number(date1904)}"/><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}"${hidden.includes(name) ? ' state="hidden"' : ""} r:id="s${at}"/>`).join("")}</sheets>${calculation ? `<calcPr ${calculation}/>` : ""}</workbook>`,
    ],
    [
      "xl/_rels/workbook.xml.rels",
      `<Relationships>${names.map((_, at) => `<Relationship Id="s${at}" Type="${relations}/worksheet" Target="worksheets/sheet${at}.xml"/>`).join("")}<Relationship Id="y" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    ],
    [
      "xl/styles.xml",
      `<styleSheet ${main}><numFmts>${formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${escape(code)}"/>`).join("")}</numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/>${formats.map((_, at) => `<xf numFmtId="${164 + at}"/>`).join("")}</cellXfs></styleSheet>`,
    ],
    ...worksheets,
  ];
}

/** The content of an OpenDocument spreadsheet with one sheet, whose rows are given as XML. */
export function odsContent(rows: string): string {
  return `<office:document-content><office:body><office:spreadsheet><table:table table:name="S">${rows}</table:table></office:spreadsheet></office:body></office:document-content>`;
}
