// Which tables are deliveries of one source, and what each source is called.
import { sanitise } from "../../intake/contract";
import { headerKey } from "../../intake/headers";
import { baseName, stemOf } from "./stems";
import type { Table } from "../../intake/infer/tables";

export interface Group {
  name: string;
  tables: Table[];
  /** The first words of its files' names, if that is all they have in common: `sales` for `sales_north`. */
  prefix?: string;
}

/** Exports gain and lose a column over time. Tables that share less than this are different things. */
const SHARED_COLUMNS = 0.6;
const UNNAMED_SHEET = /^(sheet|planilha|plan|hoja|feuil|tabelle|table)?$/;
/** Lookup tables have the same few columns, and start with the same word, without being the same table. */
const KIND_OF_TABLE = /^(dim|fact|fct|tbl|tb|lookup|lkp|ref|stg|raw|export|list)$/;
const FEW_COLUMNS = 2;

/** @param taken Names that the project already has. */
export function groupTables(tables: Table[], taken: string[] = []): Group[] {
  const groups: Group[] = [];
  for (const table of tables) {
    const name = stemName(table, tables);
    const home = groups.find(
      (group) => group.name === name && likeness(group.tables[0]!, table) >= SHARED_COLUMNS,
    );
    if (home) home.tables.push(table);
    else groups.push({ name, tables: [table] });
  }
  return withOwnNames(joinedByPrefix(groups), taken).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function likeness(one: Table, other: Table): number {
  const [first, second] = [new Set(one.headers.map(headerKey)), new Set(other.headers.map(headerKey))];
  return [...first].filter((key) => second.has(key)).length / new Set([...first, ...second]).size;
}

/** The sheet's or array's name, in a file of several tables; else the file's; else that of the folder or archive around it. */
function stemName(table: Table, all: Table[]): string {
  const [own = "", ...around] = table.file.name
    .split("/")
    .reverse()
    .map((part) => (part.includes("=") ? "" : stemOf(baseName(part)).name));
  const ofFile = own || around.find(Boolean) || "data";
  const sheets = all.filter(({ file }) => file === table.file);
  if (sheets.every((other) => likeness(other, table) === 1)) return ofFile;
  const ofSheet = stemOf(table.sheet ?? table.records ?? "").name;
  return UNNAMED_SHEET.test(ofSheet) ? ofFile : ofSheet;
}

/** `sales_north` and `sales_south` are `sales`, if they have the very same columns. */
function joinedByPrefix(groups: Group[]): Group[] {
  const firstWord = ({ name }: Group): string => name.split("_")[0]!;
  const isNamedByFile = ({ name, tables }: Group): boolean =>
    tables.every(({ file }) => stemOf(baseName(file.name)).name === name);
  const isAlike = (one: Group, other: Group): boolean => likeness(one.tables[0]!, other.tables[0]!) === 1;
  const open = groups.filter(
    (group) => isNamedByFile(group) && group.tables[0]!.headers.length > FEW_COLUMNS,
  );

  return groups.flatMap((group) => {
    const kin = open.filter((other) => firstWord(other) === firstWord(group) && isAlike(other, group));
    if (kin.length < 2 || !kin.includes(group)) return group;
    const words = kin.map(({ name }) => name.split("_"));
    const differsAt = words[0]!.findIndex((word, index) => words.some((each) => each[index] !== word));
    const prefix = words[0]!.slice(0, differsAt < 0 ? undefined : differsAt).join("_");
    // A start that most other tables have too is the name of the system that exported them.
    const strangers = groups.filter((other) => !kin.includes(other) && other.name.startsWith(`${prefix}_`));
    if (KIND_OF_TABLE.test(prefix) || strangers.length >= kin.length) return group;
    return group === kin[0] ? { name: prefix, prefix, tables: kin.flatMap(({ tables }) => tables) } : [];
  });
}

/** Where a stem is not enough to tell sources apart, more of the path is. A table's name is ASCII. */
function withOwnNames(groups: Group[], taken: string[]): Group[] {
  const choices = groups.map(({ name, tables: [first] }) => {
    const { file, sheet = "" } = first!;
    const whole = `${baseName(file.name)} ${sheet}`;
    return [name, baseName(file.name), whole, `${file.name.split("/").at(-2) ?? ""} ${name}`]
      .map((each) => sanitise(each.replaceAll("ß", "ss")))
      .filter((each) => /^\w+$/.test(each))
      .map((each) => each.replace(/^\d/, "data_$&"));
  });
  const used = new Set(taken);
  return groups.map((group, index) => {
    const own = choices[index]!;
    // A first choice gives way only to another first choice.
    const isWanted = (name: string, others: string[]): boolean =>
      name === own[0] ? name === others[0] : others.includes(name);
    const isFree = (name: string): boolean =>
      !used.has(name) && choices.every((others) => others === own || !isWanted(name, others));
    const base = own.find(isFree) ?? own[0] ?? "data";
    let name = base;
    for (let copy = 2; used.has(name); copy++) name = `${base}_${copy}`;
    used.add(name);
    return { ...group, name };
  });
}
