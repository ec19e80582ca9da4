// A contract made from the files' headers alone, by which intake can read them as text.
import { LINEAGE_COLUMNS, sanitise, type Contract, type ContractColumn } from "../contract";
import { headerKey, matchHeaders } from "../headers";
import type { Table } from "./tables";

/** What messages call the contract of a file that has none yet. */
const NO_FILE = "its contract";

export function bareContract(source: string): Contract {
  return {
    source,
    file: NO_FILE,
    description: "",
    patterns: [],
    required: true,
    lockSchema: false,
    columns: [],
  };
}

/** Every column that any of the tables has, as text. One that a table lacks is optional. */
export function draftContract(source: string, tables: Table[]): Contract {
  const contract = { ...bareContract(source), ...settingsOf(tables) };
  const names = new Set(LINEAGE_COLUMNS.map(({ name }) => name));
  for (const { headers } of tables) {
    const known = new Set([...matchHeaders(headers, contract).values()].flat());
    for (const [field, header] of headers.entries()) {
      if (!known.has(field) && canBeNamed(header, headers)) contract.columns.push(columnOf(header, names));
    }
  }
  for (const { headers, sparse = [] } of tables) {
    const matches = matchHeaders(headers, contract);
    for (const column of contract.columns)
      column.optional ||= !matches.has(column) || sparse.includes(column.header);
  }
  return contract;
}

/** A contract cannot tell two columns of one name apart, nor find one with none. Bronze keeps those all the same. */
function canBeNamed(header: string, all: string[]): boolean {
  const plain = (text: string): string => text.trim().toLowerCase();
  return plain(header) !== "" && all.filter((other) => plain(other) === plain(header)).length === 1;
}

function columnOf(header: string, taken: Set<string>): ContractColumn {
  const spelled = header.replaceAll("%", " percent ").replaceAll("#", " number ");
  const own = sanitise(header);
  const base = (own && !taken.has(own) ? own : sanitise(spelled)).slice(0, 200) || "value";
  let name = base;
  for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
  taken.add(name);
  return { header: header.trim().normalize(), name, type: "text", optional: false, aliases: [] };
}

function settingsOf(tables: Table[]): Partial<Contract> {
  const stated = <Key extends keyof Table>(key: Key): Table[Key] | undefined =>
    tables.find((table) => table[key] !== undefined)?.[key];
  const sheets = tables.filter(({ sheet }) => sheet !== undefined);
  const hasSeveral = new Set(sheets.map(({ file }) => file)).size < sheets.length;
  const isOneOfMany = sheets.some(({ isAlone }) => !isAlone);
  const sheetNames = new Set(sheets.map(({ sheet = "" }) => headerKey(sheet)));
  const delimiter = tables.map((table) => table.delimiter).find((each) => each && !",;\t|".includes(each));
  return {
    encoding: stated("encoding"),
    delimiter,
    sheet: hasSeveral ? "*" : isOneOfMany && sheetNames.size === 1 ? stated("sheet") : undefined,
    headerRows: stated("headerRows"),
    records: stated("records"),
  };
}
