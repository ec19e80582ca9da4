// The formats that DuckDB writes by itself.
import { join } from "node:path";
import { identifier, literal, qualified } from "../engines/duckdb/spelling";
import { storedType, toStored } from "../engines/duckdb/types";
import type { Column } from "../engines/engine";
import { asText, type Exported, type Writer } from "./source";

/**
 * What a spreadsheet would run, and a signed number, which it would not. Text that already has apostrophes before
 * such a start gains one too, so that taking one off always gives the text back.
 */
const FORMULA = String.raw`^'*(\s*[=+\-@＝＋－＠]|[\t\r])`;
const NUMBER = String.raw`^-\d+(\.\d+)?$`;

const isFormula = (text: string): string =>
  `(regexp_matches(${text}, ${literal(FORMULA)}) AND NOT regexp_matches(${text}, ${literal(NUMBER)}))`;
const isText = ({ type }: Column): boolean => type === "string" || type === "binary";

export const writeCsv: Writer = async ({ duckDb }, sources, folder, warn) => {
  const exported: Exported[] = [];
  for (const { name, columns, ordered, unordered } of sources) {
    const counts = columns
      .filter(isText)
      .map((each) => `COUNT_IF(${isFormula(asText(each))}) AS ${identifier(each.name)}`);
    const [formulas = {}] =
      counts.length > 0 ? await duckDb.native(`SELECT ${counts.join(", ")} ${unordered}`) : [];
    const outputs = columns.map((column) => {
      const [text, count] = [asText(column), Number(formulas[column.name] ?? 0)];
      if (count > 0)
        warn(
          `${name}, ${column.name}: ${count} of its values would run as a formula, so each now starts with '.`,
        );
      const header = new RegExp(FORMULA).test(column.name) ? `'${column.name}` : column.name;
      return `${count > 0 ? `IF(${isFormula(text)}, '''' || ${text}, ${text})` : text} AS ${identifier(header)}`;
    });
    const file = `${name}.csv`;
    const [copied] = await duckDb.native(
      `COPY (SELECT ${outputs.join(", ")} ${ordered}) TO ${literal(join(folder, file))} (FORMAT csv, HEADER)`,
    );
    exported.push({ name, file, rows: Number(copied?.Count) });
  }
  return exported;
};

/** A view's columns take the types that a table would have in the lake. */
export const writeParquet: Writer = async ({ duckDb }, sources, folder) => {
  const exported: Exported[] = [];
  for (const { name, columns, ordered } of sources) {
    const outputs = columns.map(
      (each) => `${toStored(identifier(each.name), each.type)} AS ${identifier(each.name)}`,
    );
    const file = `${name}.parquet`;
    const [copied] = await duckDb.native(
      `COPY (SELECT ${outputs.join(", ")} ${ordered}) TO ${literal(join(folder, file))} (FORMAT parquet)`,
    );
    exported.push({ name, file, rows: Number(copied?.Count) });
  }
  return exported;
};

/** Views become tables, so that the file needs nothing else. */
export const writeDuckDb: Writer = async ({ duckDb }, sources, folder) => {
  const file = "export.duckdb";
  const exported: Exported[] = [];
  await duckDb.native(`ATTACH ${literal(join(folder, file))} AS "$export"`);
  for (const { name, columns, ordered } of sources) {
    const outputs = columns.map(({ name: column, type }) => {
      return `CAST(${identifier(column)} AS ${type === "timestamp" ? "TIMESTAMP" : storedType(type)}) AS ${identifier(column)}`;
    });
    await duckDb.native(`CREATE SCHEMA IF NOT EXISTS "$export".${identifier(name.split(".")[0] ?? "")}`);
    const [created] = await duckDb.native(
      `CREATE TABLE "$export".${qualified(name)} AS SELECT ${outputs.join(", ")} ${ordered}`,
    );
    exported.push({ name, file, rows: Number(created?.Count) });
  }
  await duckDb.native(`CHECKPOINT "$export"; DETACH "$export"`);
  return exported;
};
