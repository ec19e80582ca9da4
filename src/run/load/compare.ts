// Counts the rows that deliveries share, by the text of the contract's columns. Samples come first, so that the
// usual answers (a correction shares many, a new file none) read little of what is stored.
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { rowCount, type TableData } from "../../engines/engine";
import type { Contract } from "../../intake/contract";
import { groupBy } from "../../plan/deliveries/series";
import { name, names, text } from "../../sql/quote";

/** One delivery's rows, which `data` may hold among others. */
export interface Side {
  data: TableData;
  label: string;
}

/** With this many rows, a file that is more than half another's goes unseen once in several hundred times at worst. */
const SAMPLE = 48;
const SUSPECT_SHARE = 0.25;
/** A longer list of values costs more to test than it spares. */
const MOST_VALUES = 200;
const FIRST_ROWS = 2_000;

/** Calls overlap, so each bound name is used once. */
let namesUsed = 0;

export class Comparer {
  private readonly columns: string[];
  private readonly row: string;

  constructor(
    private readonly local: DuckDb,
    contract: Contract,
  ) {
    this.columns = contract.columns.map((column) => column.name);
    this.row = `hash(${names(this.columns)})`;
  }

  /** How many of one delivery's rows the other has too. */
  async shared(one: Side, other: Side, limit = ""): Promise<number> {
    const rowsOf = async ({ data, label }: Side): Promise<string> =>
      `SELECT ${this.row} AS row_hash FROM ${await this.bind(data)} WHERE source_file = ${text(label)} ${limit}`;
    const [counted] = await this.local.query(
      `SELECT COUNT(*) AS n FROM (${await rowsOf(one)}) WHERE row_hash IN (${await rowsOf(other)})`,
    );
    return Number(counted?.n);
  }

  /** The same, for each of several deliveries in `others`. */
  async sharedWithEach(one: Side, others: TableData, labels: string[]): Promise<Map<string, number>> {
    const counts = await this.local.query(`
      SELECT other, COUNT(DISTINCT source_row) AS n
      FROM (SELECT source_row, ${this.row} AS row_hash FROM ${await this.bind(one.data)} WHERE source_file = ${text(one.label)})
      JOIN (
        SELECT DISTINCT source_file AS other, ${this.row} AS row_hash FROM ${await this.bind(others)}
        WHERE source_file IN (${labels.map(text).join(", ")})
      ) USING (row_hash)
      GROUP BY other`);
    return new Map(counts.map(({ other, n }) => [String(other), Number(n)]));
  }

  async shareAny(one: Side, other: Side): Promise<boolean> {
    return (await this.shared(one, other, `LIMIT ${FIRST_ROWS}`)) > 0 || (await this.shared(one, other)) > 0;
  }

  /**
   * For each new delivery, the others that have a fair share of a sample of its rows, likeliest first.
   * @param news Each alone in its `data`.
   */
  async suspects(news: Side[], others: TableData): Promise<Map<string, string[]>> {
    const strides = news.map(({ data, label }) => `(${text(label)}, ${Math.ceil(rowCount(data) / SAMPLE)})`);
    const all = await this.bind({ ...others, files: news.flatMap(({ data }) => data.files) });
    const sample = await this.local.query(`
      SELECT source_file, ${this.row} AS \`$row\`, ${names(this.columns)}
      FROM ${all} JOIN (VALUES ${strides.join(", ")}) AS strides(source_file, \`$stride\`) USING (source_file)
      WHERE hash(source_row) % CAST(\`$stride\` AS UBIGINT) = 0`);
    if (sample.length === 0) return new Map();

    // DuckDB tests these as it reads, and skips the other columns of a block in which one finds nothing.
    const filters = this.columns.flatMap((column) => {
      const values = [...new Set(sample.map((row) => row[column]))];
      const isShort = values.length <= MOST_VALUES && values.every((value) => typeof value === "string");
      return isShort ? `${name(column)} IN (${values.map(text).join(", ")})` : [];
    });
    const sampled = sample.map((row) => `(${text(String(row.source_file))}, ${row.$row}::UBIGINT)`);
    const hits = await this.local.query(`
      WITH sample(label, row_hash) AS (VALUES ${sampled.join(", ")}),
      found AS (
        SELECT DISTINCT * FROM (
          SELECT source_file AS other, ${this.row} AS row_hash FROM ${await this.bind(others)}
          WHERE ${filters.join(" AND ") || "TRUE"}
        ) SEMI JOIN sample USING (row_hash)
      )
      SELECT label, other, COUNT(*) AS n FROM sample JOIN found USING (row_hash) WHERE label <> other
      GROUP BY ALL ORDER BY n DESC, other DESC`);

    const sizes = groupBy(sample, (row) => String(row.source_file));
    const likely = hits.filter(
      ({ label, n }) => Number(n) >= SUSPECT_SHARE * (sizes.get(String(label))?.length ?? 0),
    );
    const byLabel = groupBy(likely, ({ label }) => String(label));
    return new Map([...byLabel].map(([label, rows]) => [label, rows.map(({ other }) => String(other))]));
  }

  private async bind(data: TableData): Promise<string> {
    const table = `deliveries.rows_${++namesUsed}`;
    await this.local.bindTable(table, data);
    return name(table);
  }
}
