import type { DuckDb } from "../engines/duckdb/duckdb";
import { identifier, pathLiteral } from "../engines/duckdb/spelling";
import { SqlError, type DeltaType } from "../engines/engine";
import type { ParquetScan } from "../engines/scan";
import type { Contract } from "./contract";
import { EXPORT_AGAIN, FileFault } from "./fault";
import { bindHeaders, candidates, listed, quoted } from "./headers";
import { zonesOf } from "./parquet-zones";
import type { Direct, Part } from "./reader";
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

  const numbers: Part["numbers"] = new Map();
  fields.forEach(({ type }, field) => {
    if (type === "double" || type === "float") numbers.set(field, "float");
    else if (typeof type === "string" && type.startsWith("decimal")) numbers.set(field, "decimal");
  });
  const hasInstants = fields.some(({ type }) => type === "timestamp");
  const { zones, unknown = [] } = hasInstants ? await zonesOf(path, local) : {};
  const bytes = await holdingBytes(fields, path, local);
  const scan: ParquetScan = {
    format: "parquet",
    path,
    columns: fields.map((each, field) => ({
      name: fieldName(field),
      keys: each.keys,
      kind: bytes.includes(each) ? "bytes" : kindOf(each.type),
      zone: each.type === "timestamp" ? zones?.get(headers[field]!) : undefined,
    })),
  };

  const { bindings, warnings } = bindHeaders(headers, contract);
  const inHex = bindings.flatMap(({ column, fields: own }) =>
    column && own.some((field) => bytes.includes(fields[field]!)) ? quoted(column.header) : [],
  );
  if (inHex.length > 0)
    warnings.push(`has bytes that are not text in ${listed(inHex)}, which were read as hexadecimal.`);
  for (const zone of unknown)
    warnings.push(`has times in the unknown zone ${quoted(zone)}, which were read in UTC.`);
  return {
    bindings,
    warnings,
    part: { scan, line: "source_row", numbers },
    rowsSkipped: 0,
    check: async () => footer && { rows: footer.rows },
  };
}

/** The binary columns that are not text, which older writers also store so. One value decides for its column. */
async function holdingBytes(fields: Field[], path: string, local: DuckDb): Promise<Field[]> {
  const binary = fields.filter(({ type }) => type === "binary");
  if (binary.length === 0) return [];
  const tests = binary.map(({ keys }, index) => {
    const value = ["file", ...keys].map(identifier).join(".");
    const hasControls = String.raw`regexp_matches(TRY(decode(${value})), '[\x00-\x08\x0e-\x1f]')`;
    return `bool_or(${value} IS NOT NULL AND coalesce(${hasControls}, true)) AS c${index}`;
  });
  const [found] = await local
    .native(
      `SELECT ${tests.join(", ")} FROM read_parquet(${pathLiteral(path)}, hive_partitioning = false) AS "file"`,
    )
    .catch((error: unknown) => {
      throw error instanceof SqlError
        ? new FileFault(`could not be read: ${error.message}`, EXPORT_AGAIN)
        : error;
    });
  return binary.filter((_, index) => found?.[`c${index}`] === true);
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
