import { join } from "node:path";
import type { Engine, TableData } from "../engines/engine";
import { name } from "../sql/quote";
import { MALFORMED_COLUMNS, type Placement } from "./bronze";
import { bronzeColumns, type Contract } from "./contract";
import { matchHeaders } from "./headers";
import type { LandingFile } from "./landing/files";
import { partitionOf } from "./survey-parts";
import { takeIn, type Delivery, type IntakeContext } from "./take-in";

/** Calls overlap, so each bound name is used once. */
let namesUsed = 0;

/** Takes in a folder's parts as one file, whose lines are numbered on from one part to the next. */
export async function takeInParts(
  folder: LandingFile,
  contract: Contract,
  context: IntakeContext,
  { label }: Placement,
): Promise<Delivery> {
  const deliveries: Delivery[] = [];
  let linesBefore = 0;
  // A task with no rows may leave a part with no bytes.
  for (const [index, part] of (folder.parts ?? []).filter(({ size }) => size > 0).entries()) {
    const partition = partitionOf(part.name);
    const given = matchHeaders(
      partition.map(([header]) => header),
      contract,
    );
    const columns = contract.columns.map((column) =>
      given.has(column) ? { ...column, optional: true } : column,
    );
    const values = [...given].map(([column, [at = 0]]) => [column.name, partition[at]![1]] as const);
    const delivery = await takeIn(
      part,
      { ...contract, columns },
      { ...context, folder: join(context.folder, `part-${index}`) },
      { label, linesBefore, values: new Map(values.filter(([, value]) => value !== "")) },
    );
    deliveries.push(delivery);
    linesBefore = Math.max(linesBefore, await lastLine(context.local, delivery));
  }

  const together = (tables: TableData[], columns: TableData["columns"]): TableData => ({
    columns: [
      ...new Map(
        [...columns, ...tables.flatMap((table) => table.columns)].map((each) => [each.name, each]),
      ).values(),
    ],
    files: tables.flatMap((table) => table.files),
  });
  return {
    data: together(
      deliveries.map(({ data }) => data),
      bronzeColumns(contract),
    ),
    malformed: together(
      deliveries.map(({ malformed }) => malformed),
      MALFORMED_COLUMNS,
    ),
    rowsRead: deliveries.reduce((sum, { rowsRead }) => sum + rowsRead, 0),
    rowsSkipped: deliveries.reduce((sum, { rowsSkipped }) => sum + rowsSkipped, 0),
    warnings: withoutEchoes(deliveries.flatMap(({ warnings }) => warnings)),
  };
}

async function lastLine(engine: Engine, { data, malformed }: Delivery): Promise<number> {
  const table = `intake.part_${++namesUsed}`;
  const files = [...data.files, ...malformed.files];
  await engine.bindTable(table, { columns: [{ name: "source_row", type: "long" }], files });
  const [row] = await engine.query(`SELECT MAX(source_row) AS last FROM ${name(table)}`);
  return Number(row?.last ?? 0);
}

/** What is said of every part, such as a new column, is said of the first. */
function withoutEchoes(warnings: string[]): string[] {
  const said = new Set<string>();
  return warnings.filter((warning) => {
    const gist = warning.replace(/^.*?\/part-\S*/, "");
    return !said.has(gist) && said.add(gist);
  });
}
