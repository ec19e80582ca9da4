// The page has no engine, and an average or a distinct count cannot be put together from parts. So DuckDB answers
// each query once for every choice that a reader can make, and the page only looks the answer up.
import { randomUUID } from "node:crypto";
import { identifier, literal } from "../../engines/duckdb/spelling";
import { Parser } from "../../inspect/lineage/sql/parser";
import { ALL, type Cell, type Choice, type Dashboard, type Filter } from "../data";
import { kindOf } from "../grid";
import type { Subject } from "../subject";
import type { Declaration, FilterDeclaration } from "./declaration";
import { bracketed, namedIn, withNamed, type NamedQuery } from "./named-queries";
import { Question } from "./question";

export const MOST_CHOICES = 500;

export class Filters {
  /** One for each declared filter. */
  readonly shown: Dashboard["filters"] = [];
  private readonly parser: Parser;
  private readonly copies: string[] = [];
  private queries: NamedQuery[];

  private constructor(
    private readonly declared: FilterDeclaration[],
    shared: NamedQuery[],
    private readonly subject: Subject,
    private readonly warn: (message: string) => void,
  ) {
    this.parser = new Parser(subject.reader.duckDb);
    this.queries = shared;
  }

  static async open(
    { filters, shared }: Declaration,
    subject: Subject,
    warn: (message: string) => void,
  ): Promise<Filters> {
    const opened = new Filters(filters, shared, subject, warn);
    for (const filter of filters) opened.shown.push(await opened.valuesOf(filter));
    opened.limit();
    await opened.copy();
    return opened;
  }

  async close(): Promise<void> {
    for (const table of this.copies) await this.subject.reader.duckDb.native(`DROP TABLE ${table}`);
  }

  /** The indexes of the filters that change what a query reads. */
  async followedBy(sql: string): Promise<number[]> {
    if (this.declared.length === 0) return [];
    const read = await namedIn(this.parser, sql, this.queries);
    return [...this.declared.keys()].filter(
      (index) => !this.shown[index]!.unavailable && this.declared[index]!.of.some((name) => read.has(name)),
    );
  }

  /** Every choice among these filters, but that of nothing. */
  choices(followed: number[]): Choice[] {
    return this.shown
      .reduce<Choice[]>(
        (so, { values }, index) => {
          const options = followed.includes(index) ? [ALL, ...values.keys()] : [ALL];
          return so.flatMap((start) => options.map((option) => [...start, option]));
        },
        [[]],
      )
      .slice(1);
  }

  /** The named queries, with only the chosen rows. */
  narrowed(choice: Choice): NamedQuery[] {
    return this.queries.map(({ name, sql }) => {
      const conditions = this.declared.flatMap(({ of, by }, index) => {
        if (choice[index] === ALL || !of.includes(name)) return [];
        const value = this.shown[index]!.values[choice[index]!] as Cell;
        return `CAST(${bracketed(by.text())} AS VARCHAR) ${value === null ? "IS NULL" : `= ${literal(value)}`}`;
      });
      return {
        name,
        sql:
          conditions.length > 0
            ? `SELECT * FROM ${bracketed(sql)} AS ${identifier(name)} WHERE ${conditions.join(" AND ")}`
            : sql,
      };
    });
  }

  describe(choice: Choice): string {
    return this.shown
      .flatMap(({ title, values }, index) =>
        choice[index] === ALL ? [] : `${title} ${values[choice[index]!] ?? "(none)"}`,
      )
      .join(" and ");
  }

  private async valuesOf({ title, of, by }: FilterDeclaration): Promise<Filter> {
    const ask = (sql: string): Question =>
      new Question({ title, sql: by }, withNamed(sql, this.queries), this.subject, this.warn);
    // A condition can hold no aggregate or window, and the value must serve as one.
    const selects = of.map((name) => {
      const value = bracketed(by.text());
      return `SELECT ${value} AS value FROM ${identifier(name)} WHERE ${value} IS NULL OR TRUE`;
    });
    const all = `SELECT DISTINCT value FROM (${selects.join(" UNION ALL ")}) ORDER BY 1 NULLS LAST`;
    const grid = await ask(all).answer(MOST_CHOICES, Infinity);
    if (typeof grid === "string") return { title, values: [], unavailable: grid };

    const types = new Set<string>();
    for (const select of selects) {
      const [column] = await this.subject.reader.duckDb.nativeColumns(await ask(select).prepared());
      types.add(
        kindOf(column!.type) === "integer" ? "integer" : JSON.stringify(column!.type).replaceAll('"', ""),
      );
    }
    if (types.size > 1)
      by.refuse(
        `"${title}" is of several types in ${of.join(" and ")}: ${[...types].join(", ")}.`,
        "Cast it to one.",
      );
    return { title, values: grid.rows.map(([value]) => value as Cell) };
  }

  /** Data that has grown must not stop the report, so the filters with most values give way. */
  private limit(): void {
    const count = (): number => this.shown.reduce((product, { values }) => product * (values.length + 1), 1);
    while (count() > MOST_CHOICES) {
      const largest = this.shown.reduce((a, b) => (b.values.length >= a.values.length ? b : a));
      largest.values = [];
      largest.unavailable = `With it, the filters would give more than ${MOST_CHOICES} choices.`;
      const { by, title } = this.declared[this.shown.indexOf(largest)]!;
      this.warn(
        `${by.where}: The filter "${title}" is left out. ${largest.unavailable} Filter by something coarser.`,
      );
    }
  }

  /** A filtered query is run once, and each choice reads its copy. One that reads another such has to be run each time. */
  private async copy(): Promise<void> {
    for (const [index, { name, sql }] of this.queries.entries()) {
      const filter = this.declared.find(({ of }, at) => of.includes(name) && !this.shown[at]!.unavailable);
      const earlier = this.queries.slice(0, index);
      if (!filter) continue;
      const read = await namedIn(this.parser, sql, earlier);
      if (this.declared.some(({ of }) => of.some((each) => read.has(each)))) continue;
      const table = `copy_${randomUUID().replaceAll("-", "")}`;
      const question = new Question(
        { title: filter.title, sql: filter.by },
        withNamed(sql, earlier),
        this.subject,
        this.warn,
      );
      await this.subject.reader.duckDb.native(`CREATE TABLE ${table} AS ${await question.prepared()}`);
      this.copies.push(table);
      this.queries = this.queries.with(index, { name, sql: `FROM ${table}` });
    }
  }
}
