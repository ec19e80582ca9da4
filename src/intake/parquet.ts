import type { DuckDb } from "../engines/duckdb/duckdb";
import { pathLiteral } from "../engines/duckdb/spelling";
import { SqlError, type DeltaType } from "../engines/engine";
import type { ParquetScan } from "../engines/scan";
import type { Contract } from "./contract";
import { EXPORT_AGAIN, FileFault } from "./fault";
import { bindHeaders, candidates } from "./headers";
import type { Direct } from "./reader";
import { fieldName } from "./staging";

interface Field {
  keys: string[];
  type: DeltaType;
}

/** A Parquet file's schema and row count are in its footer, so there is nothing to guess. */
export async function parquetScan(path: string, contract: Contract, local: DuckDb): Promise<Direct> {
  const [columns, [footer]] = await Promise.all([
    local.nativeColumns(`FROM read_parquet(${pathLiteral(path)}, hive_partitioning = false)`),
    local.describeFiles([path]),
  ]).catch((error: unknown) => {
    if (!(error instanceof SqlError)) throw error;
    throw new FileFault("is truncated or damaged: it has no readable Parquet footer.", EXPORT_AGAIN);
  });
  const fields = columns
    // pandas saves a frame's index under this name.
    .filter(({ name }) => !/^__index_level_\d+__$/.test(name))
    .flatMap(({ name, type }) => leaves({ keys: [name], type }, contract));
  const headers = fields.map(({ keys }) => keys.join("."));

  const numbers: Direct["numbers"] = new Map();
  fields.forEach(({ type }, field) => {
    if (type === "double" || type === "float") numbers.set(field, "float");
    else if (typeof type === "string" && type.startsWith("decimal")) numbers.set(field, "decimal");
  });
  const scan: ParquetScan = {
    format: "parquet",
    path,
    columns: fields.map(({ keys, type }, field) => ({ name: fieldName(field), keys, kind: kindOf(type) })),
  };
  return {
    ...bindHeaders(headers, contract),
    part: { scan, line: "source_row", numbers },
    numbers,
    rowsSkipped: 0,
    check: async () => footer && { rows: footer.rows },
  };
}

/** A struct's fields are columns, as a JSON object's keys are, unless the contract wants it whole. */
function leaves({ keys, type }: Field, contract: Contract): Field[] {
  if (typeof type === "string" || type.type !== "struct") return [{ keys, type }];
  if (candidates(keys.join("."), contract).some((column) => column.type === "json")) return [{ keys, type }];
  return type.fields.flatMap((field) => leaves({ keys: [...keys, field.name], type: field.type }, contract));
}

function kindOf(type: DeltaType): ParquetScan["columns"][number]["kind"] {
  if (typeof type !== "string") return "nested";
  return type === "timestamp" ? "instant" : type === "binary" ? "binary" : "plain";
}
