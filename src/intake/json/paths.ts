import type { Contract, ContractColumn } from "../contract";
import { bindHeaders, candidates, headerKey, isRecognised, matchHeaders, tooManyColumns } from "../headers";
import { MAX_COLUMNS } from "../limits";
import type { Findings } from "../reader";
import { isNumeric } from "../cells";
import { instantText, isEarlyInstant, unwrapped, wrapperKey } from "./extended";
import { isObject, jsonText, type Json, type JsonObject } from "./values";

/** A place in a file's records. */
export interface Path {
  keys: string[];
  children: Map<string, Path>;
  /** The contract wants what is here as one value, even if it is an object. */
  isWhole: boolean;
  /** The contract wants something below here. */
  isParent: boolean;
  isNumeric: boolean;
  isDate: boolean;
  /** The keys of MongoDB's wrappers that the contract names itself, as in `_id.$oid`, by whether it does. */
  named: Map<string, boolean>;
  isJson: boolean;
  /** Its position among the file's fields, once a record has had a value here, or null. */
  field?: number;
  hasValue: boolean;
}

/** Flattens records into fields, one for each path met. Which field is which column is settled at the end. */
export class RecordPaths {
  readonly fields: Path[] = [];
  readonly root: Path;
  private count = 0;

  constructor(private readonly contract: Contract) {
    this.root = this.newPath([]);
  }

  flatten(
    record: JsonObject,
    parent = this.root,
    cells: (string | undefined)[] = [],
  ): (string | undefined)[] {
    for (const key in record) {
      let path = parent.children.get(key);
      if (!path) parent.children.set(key, (path = this.newPath([...parent.keys, key])));
      const value = this.plain(record[key] ?? null, path);
      if (isObject(value) && (path.isParent || !path.isWhole) && Object.keys(value).length > 0) {
        this.flatten(value, path, cells);
        if (!path.isWhole) continue;
      }
      const text = isObject(value) && !path.isWhole ? undefined : jsonText(value, path.isNumeric);
      cells[(path.field ??= this.fields.push(path) - 1)] = text;
      path.hasValue ||= text !== undefined;
    }
    return cells;
  }

  /** Throws if no record had a key for some column. A file of no records lacks nothing. */
  findings(): Findings {
    const { contract, fields } = this;
    const headers = fields.map(({ keys }) => keys.join("."));
    // `"carrier": null` stands for all that a carrier would hold.
    const empty = headers.filter((_, field) => !fields[field]?.hasValue).map((header) => `${header}.`);
    const columns = contract.columns.map((column) =>
      fields.length === 0 || empty.some((parent) => column.header.startsWith(parent))
        ? { ...column, optional: true }
        : column,
    );
    const matches = matchHeaders(headers, contract);
    const matched = new Set([...matches.values()].flat());
    // Records may spell one key in several ways, and each spelling fills the same column. MongoDB's _id is no id.
    const spellings = (field: number): number[] => [
      field,
      ...headers.flatMap((header, other) =>
        !matched.has(other) && header !== "_id" && headerKey(header) === headerKey(headers[field]!)
          ? other
          : [],
      ),
    ];
    const respelled = new Set([...matched].flatMap(spellings));
    const { bindings, warnings } = bindHeaders(
      headers.map((header, field) =>
        matched.has(field) || (fields[field]?.hasValue && !respelled.has(field)) ? header : undefined,
      ),
      { ...contract, columns },
    );
    return {
      bindings: bindings.map((each) =>
        each.column ? { ...each, fields: each.fields.flatMap(spellings) } : each,
      ),
      warnings,
      rowsSkipped: 0,
    };
  }

  /** A value without what MongoDB or pandas has made of it. */
  private plain(value: Json, path: Path): Json {
    if (typeof value === "number") return path.isDate && isEarlyInstant(value) ? instantText(value) : value;
    const key = isObject(value) && !path.isJson && wrapperKey(value);
    if (!key) return value;
    if (!path.named.has(key)) {
      const inner = headerKey([...path.keys, key].join("."));
      const names = (column: ContractColumn): boolean =>
        [column.header, ...column.aliases].some((header) => headerKey(header) === inner);
      path.named.set(key, this.contract.columns.some(names));
    }
    return path.named.get(key) ? value : unwrapped(value, key, path.isNumeric);
  }

  private newPath(keys: string[]): Path {
    if (this.count++ > 2 * MAX_COLUMNS) throw tooManyColumns();
    const header = keys.join(".");
    const columns = candidates(header, this.contract);
    const isWhole = columns.some(
      (column) => column.type === "json" || headerKey(column.header) === headerKey(header),
    );
    const isParent = this.contract.columns.some((column) => column.header.startsWith(`${header}.`));
    return {
      keys,
      children: new Map(),
      isWhole,
      isParent,
      isNumeric: columns.some(isNumeric),
      isDate: columns.some(({ type }) => type === "date" || type === "timestamp"),
      isJson: columns.some(({ type }) => type === "json"),
      named: new Map(),
      hasValue: false,
    };
  }
}

/** Whether an object is one of the source's records, as opposed to a wrapper around them or something else. */
export function isRecord(value: JsonObject, contract: Contract): boolean {
  const paths = new RecordPaths(contract);
  paths.flatten(value);
  const headers = paths.fields.map(({ keys }) => keys.join("."));
  return isRecognised(matchHeaders(headers, contract).size, contract);
}
