import { nameOf } from "../../compile/compiled-graph";
import { identifier, qualified, toDuckDb } from "../../engines/duckdb/spelling";
import { SqlError } from "../../engines/engine";
import { DecantError } from "../../errors";
import { prepareQuery } from "../../inspect/query";
import { tableName, tokenize, type Token } from "../../sql/tokens";
import type { Grid } from "../data";
import { clipped, kindOf } from "../grid";
import type { Subject } from "../subject";
import { bracketed } from "./named-queries";
import type { Setting } from "../../intake/setting";

/** One query of a dashboard. */
export class Question {
  /** The project's tables and views that it reads, as the lake names them. */
  readonly models: string[] = [];
  private readonly sql: string;

  /** @param declared What it is called, and where a fault of it lies. */
  constructor(
    private readonly declared: { title: string; sql: Setting },
    sql: string,
    private readonly subject: Subject,
    private readonly warn: (message: string) => void,
  ) {
    this.sql = this.resolve(tokenize(sql, "standard"));
  }

  /** Its first rows, or why this lake cannot give them. A fault of the declaration is thrown. */
  async answer(mostRows: number, longestText?: number): Promise<Grid | string> {
    const { subject, models } = this;
    const absent = models.find((name) => !subject.reader.catalog.has(name));
    if (absent) return this.unavailable(`It needs ${absent}, which this lake does not have.`);
    try {
      return await this.run(await this.prepared(), mostRows, longestText);
    } catch (error) {
      if (!(error instanceof SqlError || error instanceof DecantError)) throw error;
      const outdated = models.find((name) => subject.isOutdated(name));
      // DuckDB goes on to quote the query as it was wrapped here, whose lines are not the file's.
      const cause = error.message.replace(/\s*\nLINE \d+:[^]*/, "");
      if (outdated) return this.unavailable(`The lake has another version of ${outdated}. ${cause}`);
      return this.declared.sql.refuse(
        `The query of "${this.declared.title}" failed. ${cause}`,
        "Try it with dataform query.",
      );
    }
  }

  /** The same query as one that has been answered, over other rows. It needs no second checking. */
  async answerLike(first: Grid, mostRows: number): Promise<Grid> {
    const sql = `SELECT * FROM ${bracketed(toDuckDb(this.sql, "standard"))}`;
    // Only a PIVOT takes its columns from its rows.
    return this.run(sql, mostRows, undefined, /pivot/i.test(sql) ? undefined : first.columns);
  }

  /** In DuckDB's spelling, with all that it reads bound. */
  prepared(): Promise<string> {
    return prepareQuery(this.subject.reader, this.sql);
  }

  private async run(
    sql: string,
    mostRows: number,
    longestText?: number,
    known?: Grid["columns"],
  ): Promise<Grid> {
    const { duckDb } = this.subject.reader;
    const columns =
      known ??
      (await duckDb.nativeColumns(sql)).map(({ name, type }) => ({
        name,
        kind: kindOf(type),
        ...(type === "double" && { isFloat: true as const }),
      }));
    const asText = columns.map(({ name }, index) => `CAST(${identifier(name)} AS VARCHAR) AS c${index}`);
    const rows = await duckDb.native(`SELECT ${asText.join(", ")} FROM (${sql}) LIMIT ${mostRows}`);
    return {
      columns,
      rows: rows.map((row) => Object.values(row).map((value) => clipped(value, longestText))),
    };
  }

  private unavailable(reason: string): string {
    this.warn(`${this.declared.sql.where}: "${this.declared.title}" is left empty. ${reason}`);
    return reason;
  }

  /** Finds each `schema.table`, and gives it the name that --schema-suffix and --table-prefix make of it. */
  private resolve(tokens: Token[]): string {
    const targets = new Map(
      (this.subject.project.graph().tables ?? [])
        .filter(({ target }) => this.subject.action(nameOf(target)))
        .map(({ target, canonicalTarget = target }) => [
          nameOf(canonicalTarget).toLowerCase(),
          nameOf(target),
        ]),
    );
    let sql = "";
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at]!;
      const isDotted = token.kind !== "string" && tokens[at + 1]?.source === ".";
      const written = isDotted ? `${token.value}.${tokens[at + 2]?.value}` : tableName(token);
      const model = targets.get(written?.toLowerCase() ?? "");
      sql += model ? qualified(model) : token.source;
      if (model) this.models.push(model);
      if (model && isDotted) at += 2;
    }
    return sql;
  }
}
