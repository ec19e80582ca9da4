// The zip file around a workbook's sheets. Sheets stream into it, so that a table of any size fits in memory.
import { createWriteStream } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { ZipFile } from "yazl";
import { escaped, STYLES } from "./cells";

export interface Sheet {
  name: string;
  /** In characters. */
  widths: number[];
  /** The XML of its rows. Sheets are read one after another. */
  rows: AsyncIterable<string> | Iterable<string>;
}

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** A fixed date, so that the same rows give the same bytes. Sheets are repetitive, so the fastest level will do. */
const ENTRY = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, compressionLevel: 1 };

export async function writePackage(path: string, sheets: Sheet[]): Promise<void> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const add = (name: string, xml: string): void => zip.addBuffer(Buffer.from(DECLARATION + xml), name, ENTRY);
  const parts = [
    ...sheets.map((_, index) => ["worksheet", `worksheets/sheet${index + 1}.xml`]),
    ["styles", "styles.xml"],
  ];

  const types = [["sheet.main", "workbook.xml"], ...parts].map(
    ([type, part]) =>
      `<Override PartName="/xl/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  const rels =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>';
  const list = sheets.map(
    ({ name }, index) => `<sheet name="${escaped(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  add(
    "[Content_Types].xml",
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">${rels}${types.join("")}</Types>`,
  );
  add("_rels/.rels", relationships([["officeDocument", "xl/workbook.xml"]]));
  add("xl/_rels/workbook.xml.rels", relationships(parts));
  add(
    "xl/workbook.xml",
    `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${list.join("")}</sheets></workbook>`,
  );
  add("xl/styles.xml", `<styleSheet ${MAIN}>${STYLES}</styleSheet>`);

  const fail = (error: Error): void => void output.destroy(error);
  sheets.forEach((sheet, index) =>
    zip.addReadStreamLazy(`xl/${parts[index]?.[1]}`, ENTRY, (give) =>
      give(null, Readable.from(worksheet(sheet), { objectMode: false }).on("error", fail)),
    ),
  );
  zip.on("error", fail).end();
  await pipeline(output, createWriteStream(path));
}

function relationships(targets: string[][]): string {
  const each = targets.map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join("")}</Relationships>`;
}

async function* worksheet({ widths, rows }: Sheet): AsyncGenerator<string> {
  const columns = widths.map(
    (width, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
  );
  const frozenHeader = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  yield `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">${frozenHeader}</sheetView></sheetViews>`;
  yield `<cols>${columns.join("")}</cols><sheetData>`;
  yield* rows;
  yield "</sheetData></worksheet>";
}
