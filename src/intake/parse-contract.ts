import { COLUMN_TYPES, DATE_ORDERS, DECIMAL_MARKS, DELIVERY_MODES, FILE_ORDERS } from "./contract";
import { LINEAGE_COLUMNS, sanitise, SHORT_ROWS } from "./contract";
import type { Age, ColumnType, Contract, ContractColumn, Freshness } from "./contract";
import { formatFault } from "./date-format";
import { nearest } from "./headers";
import { readSettings, type Setting } from "./setting";
import { encodingName } from "./text/code-pages";

const CONTRACT_KEYS = [
  ...["description", "pattern", "required", "lockSchema", "dateOrder", "decimal", "missing"],
  ...["order", "deliveries", "freshness", "totals"],
  ...["encoding", "delimiter", "shortRows", "extraFields", "sheet", "headerRows", "records", "columns"],
];
const COLUMN_KEYS = [
  "type",
  "optional",
  "aliases",
  "name",
  "description",
  "dateOrder",
  "decimal",
  "format",
  "missing",
];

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
    missing: settings.missing?.words(),
  };
  const all = columns(settings.columns, defaults);
  return {
    source,
    file,
    description: settings.description?.text().trim() ?? "",
    patterns: patterns(settings.pattern),
    required: settings.required?.flag() ?? true,
    lockSchema: settings.lockSchema?.flag() ?? false,
    columns: all,
    order: settings.order?.oneOf(FILE_ORDERS),
    deliveries: settings.deliveries?.oneOf(DELIVERY_MODES),
    freshness: settings.freshness && freshness(settings.freshness),
    encoding: settings.encoding && encoding(settings.encoding),
    delimiter: settings.delimiter && delimiter(settings.delimiter),
    shortRows: settings.shortRows?.oneOf(SHORT_ROWS),
    extraFields:
      settings.extraFields &&
      (settings.extraFields.text() === "*" ? "*" : columnName(settings.extraFields, all)),
    sheet: settings.sheet?.text(),
    headerRows: settings.headerRows && Number(settings.headerRows.oneOf(["1", "2", "3", "4", "5"])),
    totals: settings.totals?.words(),
    records: settings.records?.text(),
  };
}

type Notation = Pick<ContractColumn, "dateOrder" | "decimal" | "missing">;

function patterns(setting: Setting): string[] {
  const all = setting.texts();
  if (all.length === 0) setting.refuse("pattern lists nothing.");
  if (all.some((pattern) => pattern.includes("\\"))) {
    setting.refuse("A pattern cannot hold a backslash.", "Write folders with /, as in sales/*.csv.");
  }
  if (all.some((pattern) => pattern.split("/").some((part) => /^\.{0,2}$/.test(part)))) {
    setting.refuse(
      "A pattern must lead from the landing folder down to a file.",
      "Write it as in sales/*.csv, with no / at either end and no . or .. for a folder.",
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
  const type = settings.type?.oneOf(COLUMN_TYPES) ?? "text";
  return {
    header: entry.key,
    name: settings.name?.text() ?? sanitise(entry.key),
    type,
    optional: settings.optional?.flag() ?? false,
    aliases: settings.aliases?.texts() ?? [],
    description: settings.description?.text().trim(),
    dateOrder: settings.dateOrder?.oneOf(DATE_ORDERS) ?? defaults.dateOrder,
    decimal: settings.decimal?.oneOf(DECIMAL_MARKS) ?? defaults.decimal,
    formats: settings.format && formats(settings.format, type),
    missing: settings.missing?.words() ?? defaults.missing,
  };
}

function formats(setting: Setting, type: ColumnType): string[] {
  if (type !== "date" && type !== "timestamp") {
    setting.refuse(
      `A column of type ${type} cannot have a format.`,
      "Give it type: date or type: timestamp.",
    );
  }
  const all = setting.texts();
  for (const format of all) {
    const fault = formatFault(format);
    if (fault) setting.refuse(`The format "${format}" ${fault}.`);
  }
  return all.length > 0 ? all : setting.refuse("format lists nothing.");
}

function columnName(setting: Setting, all: ContractColumn[]): string {
  const wanted = setting.text();
  const found = all.find(({ header }) => header === wanted) ?? all.find(({ name }) => name === wanted);
  const headers = all.map(({ header }) => header);
  return (
    found?.name ??
    setting.refuse(`"${wanted}" is not one of the columns. The nearest is "${nearest(wanted, headers)}".`)
  );
}

function freshness(setting: Setting): Freshness {
  const limits = setting.settings(["warnAfter", "failAfter"]);
  const warnAfter = limits.warnAfter && age(limits.warnAfter);
  const failAfter = limits.failAfter && age(limits.failAfter);
  if (!warnAfter && !failAfter)
    setting.refuse("freshness sets no limit.", "Give warnAfter, failAfter or both.");
  if (warnAfter && failAfter && warnAfter.milliseconds > failAfter.milliseconds) {
    setting.refuse("warnAfter is longer than failAfter, so it would never warn.");
  }
  return { warnAfter, failAfter };
}

const MINUTES_IN: Record<string, number> = { m: 1, h: 60, d: 24 * 60, w: 7 * 24 * 60 };

function age(setting: Setting): Age {
  const text = setting.text();
  const [, count, unit = ""] = /^(\d{1,6}(?:\.\d+)?) ?([mhdw])$/.exec(text) ?? [];
  const milliseconds = Number(count) * (MINUTES_IN[unit] ?? 0) * 60_000;
  if (milliseconds > 0) return { text, milliseconds };
  return setting.refuse(
    `${setting.key} cannot be "${text}".`,
    "Give minutes, hours, days or weeks, as in 30m, 12h, 2d or 1w.",
  );
}

function encoding(setting: Setting): string {
  const label = setting.text();
  return (
    encodingName(label) ??
    setting.refuse(
      `"${label}" is not a known encoding.`,
      "Use a name such as windows-1251, cp850 or shift_jis.",
    )
  );
}

function delimiter(setting: Setting): string {
  const value = setting.text().replace(/^(tab|\\t)$/, "\t");
  return /^[^"\r\n\0]$/.test(value) ? value : setting.refuse("delimiter must be one character, or tab.");
}
