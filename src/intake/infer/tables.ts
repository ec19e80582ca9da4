// The tables in a file that has no contract: their headers, and the settings that intake needs to find them again.
import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { FileFault, naming } from "../fault";
import { identify, type Opening } from "../format";
import { quoted } from "../headers";
import { contentPath, type LandingFile } from "../landing/files";
import { parquetScan } from "../parquet";
import { partitionOf } from "../survey-parts";
import { legacyEncoding, NotUtf8 } from "../text/encoding";
import { likelyEncoding } from "../text/guess";
import type { Doubt } from "./column";
import { delimitedTable, requireNames } from "./delimited";
import { bareContract } from "./draft";
import { jsonTables } from "./json";
import type { Workplace } from "./reading";

export interface Table {
  file: LandingFile;
  format: "delimited" | "json" | "parquet" | "workbook";
  headers: string[];
  /** The headers that some records lack, and so may a whole file. */
  sparse?: string[];
  sheet?: string;
  /** Whether it is its workbook's only table. */
  isAlone?: boolean;
  headerRows?: number;
  records?: string;
  delimiter?: string;
  encoding?: string;
  doubts?: Doubt[];
}

export type Shape = Omit<Table, "file">;

/** Text that would pass for a table often enough, and is none. */
const DOCUMENT =
  /\.(md|rst|rtf|docx?|pptx?|odt|sql|sqlx|py|r|js|ts|sh|bat|ipynb|ya?ml|toml|ini|log|css|svg)$|(^|\/)(readme|licen[cs]e|notice|changelog)[^/]*$/i;

/** Throws, with the file's name and the reason, if it has none. */
export async function tablesIn(file: LandingFile, place: Workplace): Promise<Table[]> {
  const part = file.parts?.find(({ size }) => size > 0);
  if (part) {
    const partitions = partitionOf(part.name).map(([header]) => header);
    const tables = await tablesIn(part, place);
    return tables.map((table) => ({
      ...table,
      file,
      headers: [...new Set([...table.headers, ...partitions])],
    }));
  }
  const { local, scratch, signal } = place;
  const unpacked = join(scratch, randomUUID());
  try {
    if (DOCUMENT.test(file.name)) throw new FileFault("is a document or code, not a table.");
    const path = await contentPath(file, unpacked);
    const opening = { path, size: file.size, contract: bareContract(file.name), local, signal };
    const shapes = await shapesOf(opening, file.name).catch(async (error: unknown) => {
      if (!(error instanceof NotUtf8)) throw error;
      return inCodePage(opening, file.name);
    });
    return shapes.map((shape) => ({ ...shape, file }));
  } catch (error) {
    throw naming(file.name, error);
  } finally {
    await rm(unpacked, { force: true });
  }
}

async function shapesOf(opening: Opening, name: string): Promise<Shape[]> {
  const { path, contract, local } = opening;
  const found = await identify(opening);
  if (found.kind === "delimited") return [delimitedTable(found.file, name)];
  if (found.kind === "json") return jsonTables(found.file);
  if (found.kind === "parquet") {
    const { scan } = (await parquetScan(path, contract, local)).part;
    const headers = scan.format === "parquet" ? scan.columns.map(({ keys }) => keys.join(".")) : [];
    return [{ format: "parquet", headers }];
  }
  const { workbookTables } = await import("../workbook/tables");
  const sheets = await workbookTables(path, 1);
  if (sheets.length === 0) throw new FileFault("has no visible sheet with a header and a row below it.");
  if (sheets.length === 1) requireNames(sheets[0]!.headers, sheets[0]!.line);
  return sheets.map(({ sheet, headers, headerRows }) => ({
    ...{ format: "workbook", sheet, headers, isAlone: sheets.length === 1 },
    headerRows: headerRows > 1 ? headerRows : undefined,
  }));
}

/** No file says which code page it is in, so any choice is a guess. */
async function inCodePage(opening: Opening, name: string): Promise<Shape[]> {
  const { path, contract } = opening;
  const likely = await likelyEncoding(path);
  const usual = await legacyEncoding(path, contract).catch((error: unknown) => {
    if (error instanceof FileFault && likely) return undefined;
    throw error;
  });
  // Only a contract that names no code page reads a mixture, and intake warns of it.
  if (usual?.encoding === "mixed") return shapesOf({ ...opening, encoding: usual.encoding }, name);
  const encoding = likely ?? usual?.encoding;
  const found = await identify({ ...opening, encoding });
  const word = "file" in found && /\p{L}{0,20}[^\0-\x7f]\p{L}{0,20}/u.exec(found.file.head)?.[0];
  const text = `${name} is not UTF-8, and this is its likeliest code page.${word ? ` It gives ${quoted(word)}.` : ""}`;
  const shapes = await shapesOf({ ...opening, encoding }, name);
  return shapes.map((shape) => ({ ...shape, encoding, doubts: [{ setting: "encoding", text }] }));
}
