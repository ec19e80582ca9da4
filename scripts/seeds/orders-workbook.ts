import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import writeExcelFile from "write-excel-file/node";

/** Midnight on 1980-01-01, a zip's earliest stamp, as its time and date fields. */
const ZIP_EPOCH = 0x0021_0000;

/** Writes text cells as a workbook whose bytes depend on nothing else. */
export async function writeWorkbook(path: string, rows: string[][]): Promise<void> {
  const zip = await writeExcelFile(rows.map((row) => row.map((cell) => cell || null))).toBuffer();
  // The library stamps each entry with the clock, in the central directory and in the entry's own header.
  const end = zip.length - 22;
  for (let entry = zip.readUInt32LE(end + 16); entry < end;) {
    zip.writeUInt32LE(ZIP_EPOCH, entry + 12);
    zip.writeUInt32LE(ZIP_EPOCH, zip.readUInt32LE(entry + 42) + 10);
    entry += 46 + zip.readUInt16LE(entry + 28) + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, zip);
}
