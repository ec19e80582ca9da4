// .xlsx and .xlsm. SheetJS would round long whole numbers and hold each part in memory, so these are streamed here.
import { posix } from "node:path";
import {
  address,
  checkLength,
  Grid,
  unreadable,
  type Allowance,
  type Book,
  type Cell,
  type Sheet,
} from "./book";
import {
  BUILT_IN_FORMATS,
  formatted,
  numberFormat,
  spelledNumber,
  type NumberFormat,
} from "./number-formats";
import type { Package } from "./package";
import { fromIso } from "./times";
import { isTrue, prefixed, type Attributes, type XmlListener } from "./xml";

/** What the sheets of a workbook share. */
interface Shared {
  strings: string[];
  /** By style. */
  formats: NumberFormat[];
  is1904: boolean;
}

export async function openXlsx(parts: Package, main: string, allowance: Allowance): Promise<Book> {
  const tabs: Attributes[] = [];
  let is1904 = false;
  let isCalculated: boolean | undefined;
  await parts.read(main, {
    open(name, attributes) {
      if (name === "sheet") tabs.push(attributes);
      // An extension list may hold a second workbookPr, which has no such flag.
      if (name === "workbookPr") is1904 ||= isTrue(attributes.date1904);
      if (name === "calcPr") {
        isCalculated = !isTrue(attributes.fullCalcOnLoad) && isTrue(attributes.calcCompleted ?? "1");
      }
    },
  });
  const relations = await parts.relations(main);
  const partOf = (type: string): string | undefined =>
    [relations.find((each) => each.type === type)?.part, posix.join(main, `../${type}.xml`)].find(
      (name) => name && parts.has(name),
    );
  const [strings, styles] = [partOf("sharedStrings"), partOf("styles")];
  const shared: Shared = {
    strings: strings ? await readStrings(parts, strings) : [],
    formats: styles ? await readFormats(parts, styles) : [],
    is1904,
  };

  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const sheets = tabs.map((tab): Sheet => {
    const name = unescaped(tab.name ?? "");
    const relation = byId.get(prefixed(tab, "id") ?? "");
    const isChart = /chart|dialog|macro/i.test(relation?.type ?? "");
    return {
      name,
      kind: isChart ? "chart" : /hidden/i.test(tab.state ?? "") ? "hidden" : "visible",
      async read() {
        if (!relation) throw unreadable(`it lacks its sheet ${JSON.stringify(name)}`);
        const grid = new Grid(allowance);
        await parts.read(relation.part, sheetListener(grid, shared));
        return grid;
      },
    };
  });
  return { sheets, isCalculated };
}

/** Characters that XML cannot hold are written like _x000D_. */
function unescaped(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Gathers the text of a string's runs, or of a value. A phonetic guide is no part of it. */
class Gatherer {
  private gathered = "";
  private isInside = false;
  private isGuide = false;

  open(name: string): void {
    if (name === "rPh") this.isGuide = true;
    this.isInside = (name === "t" || name === "v") && !this.isGuide;
  }

  text(text: string): void {
    if (this.isInside) this.gathered = checkLength(this.gathered + text);
  }

  close(name: string): void {
    if (name === "rPh") this.isGuide = false;
    this.isInside = false;
  }

  take(): string {
    const text = this.gathered;
    this.gathered = "";
    return text;
  }
}

async function readStrings(parts: Package, part: string): Promise<string[]> {
  const strings: string[] = [];
  const gatherer = new Gatherer();
  await parts.read(part, {
    open: (name) => gatherer.open(name),
    text: (text) => gatherer.text(text),
    close(name) {
      gatherer.close(name);
      if (name === "si") strings.push(unescaped(gatherer.take()));
    },
  });
  return strings;
}

async function readFormats(parts: Package, part: string): Promise<NumberFormat[]> {
  const codes = new Map(BUILT_IN_FORMATS);
  const ids: number[] = [];
  let list = "";
  await parts.read(part, {
    open(name, { numFmtId, formatCode = "" }) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      if (name === "numFmt" && list === "numFmts") codes.set(Number(numFmtId), formatCode);
      if (name === "xf" && list === "cellXfs") ids.push(Number(numFmtId));
    },
    close(name) {
      if (name === list) list = "";
    },
  });
  const formats = new Map([...new Set(ids)].map((id) => [id, numberFormat(codes.get(id))]));
  return ids.map((id) => formats.get(id)!);
}

function placeOf(name: string): [line: number, column: number] {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?([1-9]\d*)$/i.exec(name) ?? [];
  if (!letters) throw unreadable(`${JSON.stringify(name.slice(0, 20))} is not the name of a cell`);
  let column = 0;
  for (let index = 0; index < letters.length; index++)
    column = column * 26 + (letters.charCodeAt(index) & 31);
  return [Number(digits), column - 1];
}

function sheetListener(grid: Grid, shared: Shared): XmlListener {
  const gatherer = new Gatherer();
  // A row or cell that does not give its place follows the one before.
  let [line, column] = [0, -1];
  let cell: Attributes | undefined;
  let [isInData, isFormula] = [false, false];
  return {
    open(name, attributes) {
      if (cell) {
        if (name === "f") isFormula = true;
        // An inline string may follow a value that repeats it.
        if (name === "is") gatherer.take();
        gatherer.open(name);
      } else if (name === "c" && isInData) {
        cell = attributes;
        isFormula = false;
        if (cell.r) [line, column] = placeOf(cell.r);
        else column++;
      } else if (name === "row" && isInData) {
        line = attributes.r ? placeOf(`A${attributes.r}`)[0] : line + 1;
        column = -1;
      } else if (name === "sheetData") {
        isInData = true;
      } else if (name === "mergeCell" && attributes.ref?.includes(":")) {
        const [from = "", to = ""] = attributes.ref.split(":");
        const [[top, left], [bottom, right]] = [placeOf(from), placeOf(to)];
        grid.merges.push({ top, left, bottom, right });
      }
    },
    text: (text) => gatherer.text(text),
    close(name) {
      gatherer.close(name);
      if (name === "sheetData") isInData = false;
      if (name !== "c" || !cell) return;
      const text = gatherer.take();
      if (cell.t === "s" && text && shared.strings[Number(text)] === undefined) {
        throw unreadable(`it lacks the text of cell ${address(line, column)}`);
      }
      const value = valueOf(text, cell, shared);
      if (isFormula) grid.setFormula(line, column, value, /^0(\.0*)?$/.test(text));
      else grid.set(line, column, value);
      cell = undefined;
    },
  };
}

function valueOf(text: string, { t: type, s: style }: Attributes, shared: Shared): Cell | undefined {
  if (type === "str" || type === "inlineStr") return unescaped(text);
  const trimmed = text.trim();
  if (trimmed === "") return undefined;
  if (type === "s") return shared.strings[Number(trimmed)];
  if (type === "b") return { kind: "boolean", text: String(isTrue(trimmed)) };
  if (type === "e") return { kind: "error" };
  const format = shared.formats[Number(style ?? 0)];
  if (type === "d") {
    const isTime = format?.kind === "time" || format?.kind === "duration";
    return fromIso(trimmed, isTime ? format : undefined);
  }
  const number = spelledNumber(trimmed);
  return typeof number === "number" ? formatted(number, format, shared.is1904) : number;
}
