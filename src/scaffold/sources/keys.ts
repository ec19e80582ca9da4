// A source's key. In a small file many columns are unique by chance, so names propose and the rows confirm.
import type { Engine } from "../../engines/engine";
import { quoted } from "../../intake/headers";
import { entityOf, isIdentifier, isNamedFor, isSequence } from "../../intake/infer/hints";
import { figure } from "../../intake/limits";
import { name, names } from "../../sql/quote";
import { columnsOf, type Source } from "./source";

const HEAD = 10_000;
/** Columns that tell this share of the rows apart were meant to tell all. */
const NEARLY = 0.9;
const MOST_PAIRS = 3;

interface Counts {
  rows: number;
  blank: number;
  keys: number;
  /** Keys, counting one anew in each file. */
  keysByFile: number;
  /** Rows, counting equal ones once. */
  different: number;
}

/** Sets `key` and `repeats`, or notes what keeps a likely key from being one. */
export async function findKey(engine: Engine, source: Source, all: Source[]): Promise<void> {
  if (source.rows === 0) return;
  const tables = all.map((each) => each.name);
  let miss: [column: string, text: string] | undefined;
  const doubt = (column: string, text: string): void =>
    void source.contract.columns.find((each) => each.name === column)?.doubts.push({ setting: "key", text });
  for (const key of candidates(source, all)) {
    const isOwn = key.length === 1 && isOwnId(source.name, key[0]!, tables);
    const head = await count(engine, source, key, HEAD);
    if (head.keysByFile < head.different * NEARLY) continue;
    const { rows, blank, keys, keysByFile, different } =
      source.rows > HEAD ? await count(engine, source, key) : head;
    if (blank === 0 && keys === different) {
      // Two equal payments for one order are two payments, unless they are rare enough to be a slip.
      if (!isOwn && keysByFile < rows * NEARLY) continue;
      Object.assign(source, { key, repeats: rows - keys });
      if (!isOwn && keys < rows) {
        const text = `Equal rows are dropped as repeats (${figure(rows - keys)} here), taking ${key.join(" and ")} for the key.`;
        doubt(key[0]!, text);
      }
      return;
    }
    if (isIdentifier(key[0]!) && keysByFile >= different * NEARLY)
      miss ??= [key[0]!, await describeMiss(engine, source, key, blank, different - keys)];
  }
  if (miss) doubt(...miss);
}

/** @param tables Among which `track_id` belongs to `track` rather than to `playlist_track`. */
export function isOwnId(table: string, column: string, tables: string[] = []): boolean {
  const entity = entityOf(column);
  if (!isIdentifier(column)) return false;
  if (["", "row", "record"].includes(entity)) return true;
  const isCloser = (other: string): boolean => other.length < table.length && isNamedFor(other, entity);
  return isNamedFor(table, entity) && !tables.some(isCloser);
}

/** The likeliest first. */
function candidates(source: Source, all: Source[]): string[][] {
  const usable = source.contract.columns.filter(
    ({ type, optional }) => ["text", "integer"].includes(type) && !optional,
  );
  const ids = usable.map((column) => column.name).filter(isIdentifier);
  const own = ids.filter((id) =>
    isOwnId(
      source.name,
      id,
      all.map((each) => each.name),
    ),
  );
  const isId = (column: string): number => Number(/id$|^id/.test(column));
  const first = usable[0] === source.contract.columns[0] ? usable[0]?.name : undefined;
  if (first === undefined) return own.map((id) => [id]);

  const others = all.filter((other) => other !== source);
  const isForeign =
    !own.includes(first) && others.some((other) => isOwnId(other.name, first) && entityOf(first));
  const hasIt = ({ contract }: Source): boolean => contract.columns.some((column) => column.name === first);
  // A table of names is looked up by the name.
  const isLookup =
    usable[0]!.type === "text" && others.some((other) => other.rows > source.rows && hasIt(other));
  const isEvents = source.contract.columns.some(({ type }) => type === "date" || type === "timestamp");
  const isDetail = source.name.replaceAll("_", "").includes(entityOf(first));
  const seconds = usable.slice(1, 4).flatMap(({ name: second, type }) => {
    const isLine = type === "integer" && isSequence(second);
    return isLine || (ids.includes(second) && (!isEvents || isDetail)) ? second : [];
  });
  const pairs = ids.includes(first) ? seconds.slice(0, MOST_PAIRS).map((second) => [first, second]) : [];
  const isAlone = !own.includes(first) && !isForeign && (ids.includes(first) || isLookup);
  return [
    ...own.sort((a, b) => isId(b) - isId(a)).map((id) => [id]),
    ...(isAlone ? [[first]] : []),
    ...pairs,
  ];
}

async function count(engine: Engine, source: Source, key: string[], limit?: number): Promise<Counts> {
  const from = `(SELECT * FROM ${name(source.view)}${limit ? ` LIMIT ${limit}` : ""})`;
  const blank = key.map((column) => `${name(column)} IS NULL`).join(" OR ");
  const ask = async (outputs: string): Promise<number[]> =>
    Object.values((await engine.query(`SELECT ${outputs} FROM ${from}`))[0]!).map(Number);
  const [rows = 0, blanks = 0, keys = 0] = await ask(
    `COUNT(*), COUNT(*) FILTER (${blank}), COUNT(DISTINCT hash(${names(key)}))`,
  );
  // Reading every column costs as much as building silver, and a unique key makes it needless.
  if (keys === rows) return { rows, blank: blanks, keys, keysByFile: keys, different: rows };
  const content = names(columnsOf(source).map((column) => column.name));
  const [keysByFile = 0, different = 0] = await ask(
    `COUNT(DISTINCT hash(${names(key)}, source_file)), COUNT(DISTINCT hash(${content})) AS different`,
  );
  return { rows, blank: blanks, keys, keysByFile, different };
}

async function describeMiss(
  engine: Engine,
  source: Source,
  key: string[],
  blank: number,
  clashes: number,
): Promise<string> {
  const outcome = "So there is no key, and silver keeps every row.";
  if (blank > 0) return `${key.join(" or ")} is empty in ${figure(blank)} of the rows. ${outcome}`;
  const content = names(columnsOf(source).map((column) => column.name));
  const [row] = await engine.query(
    `SELECT ${names(key)} FROM ${name(source.view)} GROUP BY ALL HAVING COUNT(DISTINCT hash(${content})) > 1 ORDER BY ALL LIMIT 1`,
  );
  const example = quoted(Object.values(row ?? {}).join(", "));
  return `${key.join(" with ")} repeats with other values in ${figure(clashes)} of the rows, such as ${example}. ${outcome}`;
}
