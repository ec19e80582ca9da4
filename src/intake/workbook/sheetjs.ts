// .xls, .xlsb and Excel's XML of 2003, which SheetJS reads.
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { CellObject, ParsingOptions, Range, WorkBook } from "@e965/xlsx";
import { codeOf, messageOf } from "../../errors";
import { FileFault, truncated } from "../fault";
import {
  Grid,
  passwordProtected,
  unreadable,
  type Allowance,
  type Book,
  type Cell,
  type Sheet,
} from "./book";
import { BUILT_IN_FORMATS, formatted, numberFormat, type NumberFormat } from "./number-formats";

/** Values and formats as they are stored. The library's own dates would depend on the machine's zone. */
const OPTIONS: ParsingOptions = {
  dense: true,
  cellNF: true,
  cellFormula: true,
  cellText: false,
  cellHTML: false,
  cellDates: false,
};

const WORK = `
  const { parentPort, workerData: { library, path, options, formats } } = require("node:worker_threads");
  const { read, SSF } = require(library);
  for (const [id, code] of formats) SSF.load(code, id);
  const { SheetNames, Sheets, Workbook } = read(require("node:fs").readFileSync(path), options);
  parentPort.postMessage({ SheetNames, Sheets, Workbook });
`;

/**
 * The library trusts the lengths and links in a file, so a damaged one can make it loop or fill the memory.
 * It gets a thread of its own, with far more of both than a sound file of this size needs.
 */
async function parse(path: string, size: number, signal?: AbortSignal): Promise<WorkBook> {
  const megabytes = size / 2 ** 20;
  const library = createRequire(import.meta.url).resolve("@e965/xlsx");
  const worker = new Worker(WORK, {
    eval: true,
    execArgv: [],
    workerData: { library, path, options: OPTIONS, formats: [...BUILT_IN_FORMATS] },
    resourceLimits: { maxOldGenerationSizeMb: Math.min(128 + megabytes * 64, 4_096) },
    stdout: true,
    stderr: true,
  });
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => void worker.terminate();
  signal?.addEventListener("abort", stop);
  try {
    return await new Promise<WorkBook>((resolve, reject) => {
      worker.on("message", resolve).on("error", reject);
      worker.on("exit", () => reject(new Error("reading it does not come to an end")));
      timer = setTimeout(stop, (30 + megabytes * 10) * 1_000);
    });
  } catch (error) {
    signal?.throwIfAborted();
    const cause = messageOf(error).split("\n")[0]!;
    if (/password|encrypt/i.test(cause)) throw passwordProtected();
    // These speak of the library's own variables, which tell the reader nothing.
    if (error instanceof TypeError || error instanceof RangeError) throw unreadable("it is damaged");
    if (codeOf(error) !== "ERR_WORKER_OUT_OF_MEMORY") throw unreadable(cause);
    throw new FileFault("is damaged, or too large to read in memory.", "Open it, and save the sheet as CSV.");
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
    await worker.terminate();
  }
}

/** @param size Its bytes, once unpacked. */
export async function openWithSheetJs(
  path: string,
  size: number,
  allowance: Allowance,
  signal?: AbortSignal,
): Promise<Book> {
  const { SheetNames, Sheets, Workbook } = await parse(path, size, signal);
  const is1904 = Boolean(Workbook?.WBProps?.date1904);
  const formats = new Map<string, NumberFormat>();

  const valueOf = ({ t: type, v: value, z: code }: CellObject): Cell | undefined => {
    if (type === "e") return { kind: "error" };
    if (typeof value === "boolean") return { kind: "boolean", text: String(value) };
    if (typeof value !== "number") return value instanceof Date ? value.toISOString() : value;
    if (!Number.isFinite(value)) return { kind: "error" };
    const key = String(code ?? "");
    if (!formats.has(key)) formats.set(key, numberFormat(NAMED_FORMATS[key] ?? key));
    return formatted(value, formats.get(key), is1904);
  };

  const sheets = SheetNames.map((name, position): Sheet => {
    const sheet = Object.hasOwn(Sheets, name) ? Sheets[name] : undefined;
    const tab = Workbook?.Sheets?.find((each) => each.name === name) ?? Workbook?.Sheets?.[position];
    const isChart = (sheet?.["!type"] ?? "sheet") !== "sheet";
    const read = (): Grid => {
      if (!sheet) throw truncated(`its sheet ${JSON.stringify(name)} is missing or damaged`);
      const grid = new Grid(allowance);
      // Object.entries passes over the holes of a sparse array without visiting them.
      for (const [row, cells] of Object.entries((sheet["!data"] ?? []) as CellObject[][])) {
        for (const [column, cell] of Object.entries(cells ?? [])) {
          const place = [Number(row) + 1, Number(column)] as const;
          if (cell.f === undefined && cell.F === undefined) grid.set(...place, valueOf(cell));
          else grid.setFormula(...place, valueOf(cell), cell.v === 0);
        }
      }
      for (const { s, e } of (sheet["!merges"] ?? []) as Range[]) {
        grid.merges.push({ top: s.r + 1, left: s.c, bottom: e.r + 1, right: e.c });
      }
      return grid;
    };
    return { name, kind: isChart ? "chart" : tab?.Hidden ? "hidden" : "visible", read: async () => read() };
  });
  return { sheets };
}

/** Excel's XML of 2003 has names for some formats. */
const NAMED_FORMATS: Record<string, string> = {
  ...Object.fromEntries(["General", "Long", "Medium", "Short"].map((size) => [`${size} Date`, "yyyy-mm-dd"])),
  ...Object.fromEntries(["Long", "Medium", "Short"].map((size) => [`${size} Time`, "h:mm:ss"])),
  ...Object.fromEntries(
    ["Fixed", "Standard", "Scientific", "Currency", "Euro Currency"].map((name) => [name, ""]),
  ),
  Percent: "0%",
};
