import { COLUMN_TYPES, DATE_ORDERS, DECIMAL_MARKS, LINEAGE_COLUMNS, sanitise } from "./contract";
import type { Contract, ContractColumn } from "./contract";
import { readSettings, type Setting } from "./setting";

const CONTRACT_KEYS = [
  ...["description", "pattern", "required", "lockSchema", "dateOrder", "decimal"],
  ...["encoding", "delimiter", "sheet", "records", "columns"],
];
const COLUMN_KEYS = ["type", "optional", "aliases", "name", "description", "dateOrder", "decimal"];

/** Reads a source's YAML contract. A mistake in it is named with its line. */
export function parseContract(
  yamlText: string,
  { source, file }: { source: string; file: string },
): Contract {
  const root: Setting = readSettings(yamlText, file, "A contract");
  const settings = root.settings(CONTRACT_KEYS);
  if (!settings.pattern) root.refuse("The contract has no pattern.", 'Add one, such as pattern: "sales*".');
  if (!settings.columns) root.refuse("The contract has no columns.", "List each header with its type.");
  const defaults = {
    dateOrder: settings.dateOrder?.oneOf(DATE_ORDERS),
    decimal: settings.decimal?.oneOf(DECIMAL_MARKS),
  };
  return {
    source,
    file,
    description: settings.description?.text().trim() ?? "",
    patterns: patterns(settings.pattern),
    required: settings.required?.flag() ?? true,
    lockSchema: settings.lockSchema?.flag() ?? false,
    columns: columns(settings.columns, defaults),
    encoding: settings.encoding && encoding(settings.encoding),
    delimiter: settings.delimiter && delimiter(settings.delimiter),
    sheet: settings.sheet?.text(),
    records: settings.records?.text(),
  };
}

type Notation = Pick<ContractColumn, "dateOrder" | "decimal">;

function patterns(setting: Setting): string[] {
  const all = setting.texts();
  if (all.length === 0) setting.refuse("pattern lists nothing.");
  if (all.some((pattern) => /[/\\]/.test(pattern))) {
    setting.refuse(
      "A pattern cannot hold a folder.",
      "Give the file's name alone: it matches in any subfolder.",
    );
  }
  return all;
}

function columns(setting: Setting, defaults: Notation): ContractColumn[] {
  const names = new Set(LINEAGE_COLUMNS.map(({ name }) => name));
  const owners = new Map<string, string>();
  const all = setting.entries().map((entry) => {
    const parsed = column(entry, defaults);
    if (!/^[\p{L}\p{N}_]+$/u.test(parsed.name) || parsed.name !== parsed.name.toLowerCase()) {
      entry.refuse(`"${parsed.name}" cannot name a column.`, "Give it a name: in snake_case.");
    }
    if (names.has(parsed.name)) {
      entry.refuse(`Bronze already has a column called ${parsed.name}.`, "Give this one another with name:.");
    }
    names.add(parsed.name);
    for (const alias of [parsed.header, ...parsed.aliases].map((each) => each.toLowerCase())) {
      const owner = owners.get(alias) ?? parsed.header;
      if (owner !== parsed.header) entry.refuse(`"${alias}" already means the column "${owner}".`);
      owners.set(alias, owner);
    }
    return parsed;
  });
  return all.length > 0 ? all : setting.refuse("columns lists nothing.");
}

function column(entry: Setting, defaults: Notation): ContractColumn {
  const settings: Partial<Record<string, Setting>> = entry.isMap
    ? entry.settings(COLUMN_KEYS)
    : { type: entry };
  return {
    header: entry.key,
    name: settings.name?.text() ?? sanitise(entry.key),
    type: settings.type?.oneOf(COLUMN_TYPES) ?? "text",
    optional: settings.optional?.flag() ?? false,
    aliases: settings.aliases?.texts() ?? [],
    description: settings.description?.text().trim(),
    dateOrder: settings.dateOrder?.oneOf(DATE_ORDERS) ?? defaults.dateOrder,
    decimal: settings.decimal?.oneOf(DECIMAL_MARKS) ?? defaults.decimal,
  };
}

function encoding(setting: Setting): string {
  const label = setting.text();
  try {
    return new TextDecoder(WINDOWS_NAMES[label.toLowerCase()] ?? label).encoding;
  } catch {
    return setting.refuse(
      `"${label}" is not a known encoding.`,
      "Use a name such as windows-1251 or shift_jis.",
    );
  }
}

const WINDOWS_NAMES: Record<string, string> = {
  cp932: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
};

function delimiter(setting: Setting): string {
  const value = setting.text().replace(/^(tab|\\t)$/, "\t");
  return /^[^"\r\n\0]$/.test(value) ? value : setting.refuse("delimiter must be one character, or tab.");
}
