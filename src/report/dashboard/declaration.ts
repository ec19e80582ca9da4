import { readFileSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { projectFiles } from "../../compile/files";
import { readSettings, type Setting } from "../../intake/setting";
import { CHART_TYPES, type Captioned, type Chart } from "../data";
import { parseFormat, parseLocale } from "./format";
import type { NamedQuery } from "./named-queries";

const DASHBOARD_KEYS = ["title", "description", "locale", "with", "filters", "figures", "charts"];
const FIGURE_KEYS = ["title", "description", "sql", "format", "prefix", "suffix"];
const ROLES = ["label", "value", "series", "panel", "mark"] as const;
const CHART_KEYS = [...FIGURE_KEYS, "type", "wide", ...ROLES];

/** Settings keep their lines, because some mistakes show only when the query has run. */
export interface FigureDeclaration {
  caption: Captioned;
  sql: Setting;
}

export interface ChartDeclaration extends FigureDeclaration, Pick<Chart, "type" | "wide"> {
  roles: Partial<Record<(typeof ROLES)[number], Setting>>;
  /** A table's format for each column. */
  formats: Setting[];
}

export interface FilterDeclaration {
  title: string;
  /** The named queries that it narrows, in lower case. */
  of: string[];
  by: Setting;
}

export interface Declaration {
  /** Its folder below definitions/, which is the domain's name. */
  id: string;
  title: string;
  description?: string;
  /** Named queries, which the later ones and every figure and chart can read. */
  shared: NamedQuery[];
  filters: FilterDeclaration[];
  figures: FigureDeclaration[];
  charts: ChartDeclaration[];
}

/** Every dashboard.yaml below definitions/. */
export function readDeclarations(projectFolder: string): Declaration[] {
  return projectFiles(projectFolder)
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => /^definitions\/(.*\/)?dashboard\.ya?ml$/.test(file))
    .map((file) => parseDeclaration(readFileSync(join(projectFolder, file), "utf8"), file));
}

export function parseDeclaration(yamlText: string, file: string): Declaration {
  const root: Setting = readSettings(yamlText, file, "A dashboard");
  const settings = root.settings(DASHBOARD_KEYS);
  const id = dirname(file).replace(/^definitions\/?/, "") || "overview";
  const locale = settings.locale && parseLocale(settings.locale);
  const shared = (settings.with?.entries() ?? []).map((each) => ({
    name: each.key.toLowerCase(),
    sql: each.text(),
  }));
  const filters: FilterDeclaration[] = [];
  for (const item of settings.filters?.items("A filter") ?? []) filters.push(filter(item, shared, filters));
  const figures = settings.figures?.items("A figure").map((item) => figure(item, FIGURE_KEYS, locale)) ?? [];
  const charts = settings.charts?.items("A chart").map((item) => chart(item, locale)) ?? [];
  if (figures.length + charts.length === 0)
    root.refuse("The dashboard has no figures and no charts.", "Add one.");
  const title = settings.title?.text() ?? titleOf(basename(id));
  return {
    id,
    title,
    description: settings.description?.text().trim(),
    shared,
    filters,
    figures,
    charts,
  };
}

/** `field_sales` is `Field sales`. */
export function titleOf(name: string): string {
  return name.replaceAll("_", " ").replace(/^./u, (first) => first.toUpperCase());
}

function filter(item: Setting, shared: NamedQuery[], earlier: FilterDeclaration[]): FilterDeclaration {
  const { title, of, by } = item.settings(["title", "of", "by"]);
  if (!title || !of || !by || of.texts().length === 0)
    item.refuse(
      "A filter needs title, of and by.",
      "For example: { title: Year, of: sales, by: year(sold_on) }",
    );
  if (earlier.some((each) => each.title === title.text()))
    title.refuse(`Two filters are called "${title.text()}".`, "Give each a title of its own.");
  const names = shared.map(({ name }) => name);
  const unknown = of.texts().find((name) => !names.includes(name.toLowerCase()));
  if (unknown) {
    of.refuse(
      `A filter narrows a query under with:, and none is called "${unknown}".`,
      names.length > 0
        ? `They are ${names.join(", ")}.`
        : "Name one there, and read it in the figures and charts.",
    );
  }
  return { title: title.text(), of: of.texts().map((name) => name.toLowerCase()), by };
}

function figure(item: Setting, keys: string[], locale: string | undefined): FigureDeclaration {
  const { title, description, sql, format, prefix, suffix, type } = item.settings(keys);
  if (!title) item.refuse(`${item.key} needs a title.`, "Add one, such as title: Sales by month");
  if (!sql) item.refuse(`"${title.text()}" has no sql.`, "Add a SELECT, as you would give dataform query.");
  const isTable = type?.text() === "table";
  if (format && format.isMap !== isTable) {
    format.refuse(
      isTable ? "A table takes a format for each column." : `"${title.text()}" takes one format.`,
      `For example: format: ${isTable ? '{ Amount: "#,##0.00" }' : '"#,##0.00"'}`,
    );
  }
  const unit = format && !isTable ? parseFormat(format) : undefined;
  const caption = {
    title: title.text(),
    description: description?.text().trim(),
    prefix: (prefix?.text() ?? "") + (unit?.prefix ?? ""),
    suffix: (unit?.suffix ?? "") + (suffix?.text() ?? ""),
    digits: unit?.digits,
    locale,
  };
  return { caption, sql };
}

function chart(item: Setting, locale: string | undefined): ChartDeclaration {
  const { caption, sql } = figure(item, CHART_KEYS, locale);
  const settings = item.settings(CHART_KEYS);
  if (!settings.type) item.refuse(`"${caption.title}" has no type.`, `Use one of ${CHART_TYPES.join(", ")}.`);
  const type = settings.type.oneOf(CHART_TYPES);
  const { label, value, series, panel, mark } = settings;
  if (type !== "line") mark?.refuse("Only a line takes a mark.", "Remove it, or use type: line.");
  if (type === "table") {
    const role = label ?? value ?? series ?? panel;
    role?.refuse(`A table shows every column, so it takes no ${role.key}.`, "Remove it.");
  }
  if (value && value.texts().length !== 1) {
    if (value.texts().length === 0) value.refuse("value lists nothing.");
    series?.refuse("Several values are already one series each.", "Keep one value, or remove series.");
  }
  return {
    caption,
    sql,
    type,
    wide: settings.wide?.flag() ?? false,
    roles: { label, value, series, panel, mark },
    formats: settings.format?.isMap ? settings.format.entries() : [],
  };
}
