// A model that reads a lost column has no columns of its own, which would hide every error downstream of it.
// So the column is lent to one of its inputs, as a copy of another, until the query binds.
import { missingColumn } from "../../compile/hints";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { SqlError, type Column } from "../../engines/engine";
import type { Catalog } from "../../run/catalog/catalog";
import { slipsBetween } from "../../slips";
import { mentionsIn } from "../../sql/mentions";
import { name as quoted } from "../../sql/quote";

const MOST_TRIES = 40;

export interface Guess {
  columns?: Column[];
  /** The other columns that the query turned out to lack. */
  errors: SqlError[];
}

/** The columns that a query would have, were it not for `error`. */
export async function guessColumns(
  catalog: Catalog,
  engine: DuckDb,
  sql: string,
  error: SqlError,
): Promise<Guess> {
  const named = mentionsIn(sql).map(({ name }) => catalog.spelt(name));
  const inputs = [...new Set(named)].filter((name) => catalog.has(name));
  const errors: SqlError[] = [];
  let tries = 0;

  const mend = async (fault: SqlError): Promise<Column[] | undefined> => {
    const lost = missingColumn(fault.message);
    if (!lost) return undefined;
    for (const { input, models } of await lenders(catalog, engine, inputs, lost)) {
      for (const model of models) {
        if (++tries > MOST_TRIES) return undefined;
        const takeBack = await lend(catalog, input, { ...model, name: lost }, model.name);
        try {
          await catalog.bindFor(sql);
          return await engine.columns(sql);
        } catch (next) {
          if (!(next instanceof SqlError)) throw next;
          const isLost = missingColumn(next.message);
          // The same fault means another input, and any other than a lost column means another type.
          if (
            isLost === lost &&
            next.site?.offset === fault.site?.offset &&
            headline(next) === headline(fault)
          )
            break;
          if (isLost && isLost !== lost) errors.push(next);
          const columns = await mend(next);
          if (columns) return columns;
        } finally {
          takeBack();
        }
      }
    }
    return undefined;
  };
  return { columns: await mend(error), errors };
}

const headline = ({ message }: SqlError): string | undefined => message.split("\n")[0];

/** Each input that lacks a column, with one of its columns of each type. The likeliest names come first. */
async function lenders(
  catalog: Catalog,
  engine: DuckDb,
  inputs: string[],
  lost: string,
): Promise<{ input: string; models: Column[] }[]> {
  const unlikeness = ({ name }: Column): number =>
    slipsBetween(name.toLowerCase(), lost.toLowerCase()) / (name.length + lost.length);
  const found = [];
  for (const input of inputs) {
    const columns =
      (await catalog.table(input))?.columns ??
      (await engine.columns(`FROM ${quoted(input)}`).catch(() => []));
    const ranked = columns.toSorted((a, b) => unlikeness(a) - unlikeness(b));
    const types = ranked.map(({ type }) => JSON.stringify(type));
    const models = ranked.filter((_, index) => types.indexOf(types[index] ?? "") === index);
    const least = ranked[0] ? unlikeness(ranked[0]) : 0;
    if (least > 0) found.push({ input, models, least });
  }
  return found.sort((a, b) => a.least - b.least);
}

async function lend(catalog: Catalog, input: string, column: Column, copyOf: string): Promise<() => void> {
  const [data, view, constraints] = [
    await catalog.table(input),
    catalog.views[input] ?? "",
    catalog.constraints[input],
  ];
  if (data) catalog.setTable(input, { ...data, columns: [...data.columns, column] });
  else catalog.setView(input, `SELECT *, ${quoted(copyOf)} AS ${quoted(column.name)} FROM (\n${view}\n)`);
  return () => (data ? catalog.setTable(input, data, constraints) : catalog.setView(input, view));
}
