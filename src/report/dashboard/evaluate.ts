import { SqlError } from "../../engines/engine";
import { DecantError } from "../../errors";
import type { Setting } from "../../intake/setting";
import type { Chart, ChartAnswer, Choice, Dashboard, FigureAnswer, Filtered, Grid } from "../data";
import { isNumeric } from "../grid";
import type { Subject } from "../subject";
import type { ChartDeclaration, Declaration, FigureDeclaration } from "./declaration";
import { Filters } from "./filters";
import { parseFormat, withoutNoise } from "./format";
import { withNamed } from "./named-queries";
import { Question } from "./question";

/** Thirteen years of days. */
const MOST_ROWS = 5000;
/** Of one chart, over all choices of its filters. */
const MOST_FILTERED_ROWS = 100_000;
/** Most of a small query's time is planning, which takes one core. */
const AT_ONCE = 4;

/** Runs a dashboard's queries. It has no page when the lake has none of its models. */
export async function evaluate(
  declaration: Declaration,
  subject: Subject,
  warn: (message: string) => void,
): Promise<Dashboard | undefined> {
  const { id, title, description, shared, figures, charts } = declaration;
  const ask = ({ caption, sql }: FigureDeclaration, queries = shared): Question =>
    new Question({ title: caption.title, sql }, withNamed(sql.text(), queries), subject, warn);
  const models = [...figures, ...charts].flatMap((declared) => ask(declared).models);
  if (models.length > 0 && !models.some((name) => subject.reader.catalog.has(name))) return undefined;

  const filters = await Filters.open(declaration, subject, warn);
  const answered = async <Answer>(
    declared: FigureDeclaration,
    mostRows: number,
    shape: (grid: Grid | string) => Answer,
  ): Promise<Answer & Filtered<Answer>> => {
    const whole = await ask(declared).answer(mostRows);
    const first = shape(whole);
    const follows = typeof whole === "string" ? [] : await filters.followedBy(declared.sql.text());
    const place = `${declared.sql.where}: "${declared.caption.title}"`;
    const answers: Record<string, Answer> = {};
    let rows = 0;
    const answer = async (choice: Choice): Promise<Answer> => {
      try {
        const grid = await ask(declared, filters.narrowed(choice)).answerLike(whole as Grid, mostRows);
        rows += grid.rows.length;
        return shape(grid);
      } catch (error) {
        if (!(error instanceof SqlError || error instanceof DecantError)) throw error;
        const cause = error.message.split("\n")[0]!;
        warn(`${place} is left empty for ${filters.describe(choice)}. ${cause}`);
        return shape(`Its query fails for this choice. ${cause}`);
      }
    };
    for (const choices = filters.choices(follows); choices.length > 0;) {
      const some = choices.splice(0, AT_ONCE);
      const results = await Promise.all(some.map(answer));
      some.forEach((choice, index) => (answers[choice.join()] = results[index]!));
      if (rows > MOST_FILTERED_ROWS) {
        warn(
          `${place} follows no filter, as that would take over ${MOST_FILTERED_ROWS.toLocaleString("en")} rows.`,
        );
        return { ...first, follows: [] };
      }
    }
    return { ...first, ...(follows.length > 0 && { follows, answers }) };
  };

  try {
    const dashboard: Dashboard = { id, title, description, filters: filters.shown, figures: [], charts: [] };
    for (const each of figures)
      dashboard.figures.push({
        ...each.caption,
        ...(await answered(each, 2, (grid) => toFigure(each, grid))),
      });
    for (const each of charts) {
      const answer = await answered(each, MOST_ROWS + 1, (grid) => toChart(each, grid));
      dashboard.charts.push({
        ...each.caption,
        type: each.type,
        wide: each.wide,
        ...answer,
        units: unitsOf(each, answer),
      });
    }
    return dashboard;
  } finally {
    await filters.close();
  }
}

function toFigure({ caption, sql }: FigureDeclaration, answer: Grid | string): FigureAnswer {
  if (typeof answer === "string") return { value: null, isNumber: false, unavailable: answer };
  if (answer.columns.length > 1 || answer.rows.length > 1) {
    sql.refuse(
      `"${caption.title}" gives several ${answer.columns.length > 1 ? "columns" : "rows"}, and a figure is one value.`,
      "Select one value, or move it to charts.",
    );
  }
  const isNumber = answer.columns.every(isNumeric);
  if (caption.digits && !isNumber)
    sql.refuse(`"${caption.title}" has a format, and is not a number.`, "Cast it, or remove the format.");
  return { value: (caption.digits ? withoutNoise(answer) : answer).rows[0]?.[0] ?? null, isNumber };
}

function toChart(declared: ChartDeclaration, answer: Grid | string): ChartAnswer {
  const roles = { label: 0, values: [] };
  if (typeof answer === "string")
    return { grid: { columns: [], rows: [] }, isCut: false, roles, unavailable: answer };
  const grid = { ...answer, rows: answer.rows.slice(0, MOST_ROWS) };
  return {
    grid: declared.caption.digits || declared.formats.length > 0 ? withoutNoise(grid) : grid,
    isCut: answer.rows.length > MOST_ROWS,
    roles: declared.type === "table" ? roles : rolesOf(declared, answer),
  };
}

function unitsOf({ formats, caption }: ChartDeclaration, { grid, unavailable }: ChartAnswer): Chart["units"] {
  const numbers = grid.columns.filter(isNumeric).map(({ name }) => name);
  return formats.map((format) => {
    const name = format.key.toLowerCase();
    if (!unavailable && !numbers.some((each) => each.toLowerCase() === name))
      format.refuse(
        `The query has no column of numbers "${format.key}".`,
        `Those that it has are: ${numbers.join(", ") || "none"}.`,
      );
    return [name, { ...parseFormat(format), locale: caption.locale }];
  });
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
