import type { Setting } from "../../intake/setting";
import type { Chart, Dashboard, Figure, Grid } from "../data";
import { isNumeric } from "../grid";
import type { Subject } from "../subject";
import type { ChartDeclaration, Declaration, FigureDeclaration } from "./declaration";
import { Question } from "./question";

/** Thirteen years of days. */
const MOST_ROWS = 5000;

/** Runs a dashboard's queries. It has no page when the lake has none of its models. */
export async function evaluate(
  { shared, figures, charts, ...heading }: Declaration,
  subject: Subject,
  warn: (message: string) => void,
): Promise<Dashboard | undefined> {
  const ask = (declared: FigureDeclaration): Question => new Question(declared, shared, subject, warn);
  const models = [...figures, ...charts].flatMap((declared) => ask(declared).models);
  if (models.length > 0 && !models.some((name) => subject.reader.catalog.has(name))) return undefined;

  const dashboard: Dashboard = { ...heading, figures: [], charts: [] };
  for (const each of figures) dashboard.figures.push(toFigure(each, await ask(each).answer(2)));
  for (const each of charts) dashboard.charts.push(toChart(each, await ask(each).answer(MOST_ROWS + 1)));
  return dashboard;
}

function toFigure({ caption, sql }: FigureDeclaration, answer: Grid | string): Figure {
  if (typeof answer === "string") return { ...caption, value: null, isNumber: false, unavailable: answer };
  if (answer.columns.length > 1 || answer.rows.length > 1) {
    sql.refuse(
      `"${caption.title}" gives several ${answer.columns.length > 1 ? "columns" : "rows"}, and a figure is one value.`,
      "Select one value, or move it to charts.",
    );
  }
  return { ...caption, value: answer.rows[0]?.[0] ?? null, isNumber: answer.columns.every(isNumeric) };
}

function toChart(declared: ChartDeclaration, answer: Grid | string): Chart {
  const { caption, type, wide } = declared;
  const none = { ...caption, type, wide, isCut: false, roles: { label: 0, values: [] } };
  if (typeof answer === "string") return { ...none, grid: { columns: [], rows: [] }, unavailable: answer };
  return {
    ...none,
    grid: { ...answer, rows: answer.rows.slice(0, MOST_ROWS) },
    isCut: answer.rows.length > MOST_ROWS,
    ...(type !== "table" && { roles: rolesOf(declared, answer) }),
  };
}

function rolesOf(declared: ChartDeclaration, { columns }: Grid): Chart["roles"] {
  const { caption, sql, roles } = declared;
  const names = columns.map((column) => column.name);
  const find = (setting: Setting, name = setting.text()): number => {
    const index = names.findIndex((each) => each.toLowerCase() === name.toLowerCase());
    if (index < 0)
      setting.refuse(`The query has no column "${name}".`, `Its columns are ${names.join(", ")}.`);
    return index;
  };
  const [series, panel, mark] = [roles.series, roles.panel, roles.mark].map((role) => role && find(role));
  const named = roles.value?.texts().map((name) => find(roles.value!, name));
  const free = [...names.keys()].filter((index) => ![series, panel, mark, ...(named ?? [])].includes(index));
  const label = roles.label ? find(roles.label) : free[0];
  const values = named ?? free.filter((index) => index !== label).slice(-1);
  if (label === undefined || values.length === 0) {
    return sql.refuse(`"${caption.title}" needs a column of labels and a column of numbers.`, "Select both.");
  }
  const wrong = values.map((index) => columns[index]!).find((column) => !isNumeric(column));
  if (wrong) {
    (roles.value ?? sql).refuse(
      `"${caption.title}" cannot draw "${wrong.name}", which is not a number.`,
      "Name a column of numbers with value:, or cast this one.",
    );
  }
  return { label, values, series, panel, mark };
}
