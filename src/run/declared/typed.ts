// Landing files as a typed table, with no contract to go by.
import { mkdir } from "node:fs/promises";
import { DecantError } from "../../errors";
import { headerKey, listed, quoted } from "../../intake/headers";
import type { InferredColumn } from "../../intake/infer/column";
import { inferSource } from "../../intake/infer/source";
import { tablesIn, type Table } from "../../intake/infer/tables";
import type { LandingFile } from "../../intake/landing/files";
import { checkColumns } from "../../lake/delta/schema";
import { splitTableName } from "../../lake/layout";
import { name } from "../../sql/quote";
import type { Context } from "../context";

/** Returns how many rows the table has. */
export async function loadTyped(context: Context, table: string, files: LandingFile[]): Promise<number> {
  const { local, signal, warn } = context;
  const place = { local, signal, scratch: context.newFolder() };
  await mkdir(place.scratch, { recursive: true });
  const originals = files.filter((file) => files.find(({ hash }) => hash === file.hash) === file);
  const tables: Table[] = [];
  for (const file of originals) tables.push(...chosen(await tablesIn(file, place), table));
  const { contract, unnamed, doubts, warnings, deliveries, view, rows } = await inferSource(
    table,
    tables,
    place,
  );

  const advice = `To say how it is read, give it a contract: dataform add ${files[0]!.name}`;
  const broken = deliveries.find(({ malformed }) => malformed > 0);
  if (broken) {
    throw new DecantError(
      `${broken.file.name} has records that do not fit its header, the first at line ${broken.firstMalformed}, and ${table} has no quarantine for them.`,
      `Mend the file. ${advice}`,
    );
  }
  const guesses = contract.columns.flatMap((column) =>
    column.doubts.map(({ setting, text }) => {
      const choice =
        setting === "dateOrder" || setting === "decimal"
          ? ` It is read with ${setting}: ${column[setting]}.`
          : "";
      return `${table}, column ${column.header}: ${text}${choice}`;
    }),
  );
  const general = doubts.map(
    ({ setting, text }) =>
      `${table}: ${text}${setting === "encoding" ? ` It is read as ${contract.encoding}.` : ""}`,
  );
  [...warnings, ...general, ...guesses].forEach(warn);
  if (general.length + guesses.length > 0) context.notice(advice);

  const outputs = [...contract.columns, ...unnamed].map(
    (column) => `${name(column.name)} AS ${name(nameOf(column))}`,
  );
  const data = await local.write(`SELECT ${outputs.join(", ")} FROM ${name(view)}`, context.newFolder());
  checkColumns(table, data.columns);
  context.catalog.setTable(table, data);
  for (const { file, rows: kept, skipped } of deliveries) {
    const counts = { rowsRead: kept, rowsSkipped: skipped, rowsMalformed: 0 };
    context.result.files.push({
      source: table,
      file: file.name,
      hash: file.hash,
      status: "loaded",
      ...counts,
    });
  }
  return rows;
}

/** The project's SQL was written for the headers, so one that can be a column's name is kept as it is. */
function nameOf({ header, name: own }: InferredColumn): string {
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(header) ? header : own;
}

/** Of a file's several tables: the one named for the declaration, or all if they are alike. */
function chosen(tables: Table[], declared: string): Table[] {
  const labelOf = ({ sheet, records }: Table): string => sheet ?? records ?? "";
  if (new Set(tables.map(({ headers }) => String(headers))).size === 1) return tables;
  const [, own] = splitTableName(declared);
  const named = tables.filter((table) => headerKey(labelOf(table)) === headerKey(own));
  if (named.length > 0) return named;
  throw new DecantError(
    `${tables[0]!.file.name} has several tables, ${listed(tables.map((table) => quoted(labelOf(table))))}, and none is called ${own}.`,
    `Name one so, or save the one for ${declared} as a file of its own.`,
  );
}
