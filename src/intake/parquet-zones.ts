import type { DuckDb } from "../engines/duckdb/duckdb";
import { pathLiteral } from "../engines/duckdb/spelling";

/** The part of an Arrow field that matters here. */
interface ArrowField {
  name: string;
  type: { timezone?: string | null; children?: ArrowField[] | null };
}

interface PandasMetadata {
  columns: { field_name?: string; name: string; metadata?: { timezone?: string } | null }[];
}

const OFFSET = /^[+-]\d\d:\d\d$/;

/**
 * The time zone of each column that has one other than UTC, by its dotted path. Parquet stores instants alone;
 * pandas, Polars and R keep the zone that their user sees in the footer.
 */
export async function zonesOf(
  path: string,
  local: DuckDb,
): Promise<{ zones: Map<string, string>; unknown: string[] }> {
  const rows = await local.native(`SELECT key::VARCHAR AS key, TRY(decode(value)) AS value
    FROM parquet_kv_metadata(${pathLiteral(path)}) WHERE key::VARCHAR IN ('ARROW:schema', 'pandas')`);
  const stored = (key: string): string => String(rows.find((row) => row.key === key)?.value ?? "");
  const stated = (await fromArrow(stored("ARROW:schema"))) ?? fromPandas(stored("pandas"));
  const others = stated.filter(([, zone]) => !/^((Etc\/)?(UTC|GMT)|Z|[+-]00:00)$/i.test(zone));
  if (others.length === 0) return { zones: new Map(), unknown: [] };
  const names = new Set((await local.native("SELECT name FROM pg_timezone_names()")).map(({ name }) => name));
  const isKnown = (zone: string): boolean => OFFSET.test(zone) || names.has(zone);
  return {
    zones: new Map(others.filter(([, zone]) => isKnown(zone))),
    unknown: [...new Set(others.map(([, zone]) => zone))].filter((zone) => !isKnown(zone)),
  };
}

/** Nothing, if there is no schema, or it has a type that is newer than the library. */
async function fromArrow(base64: string): Promise<[string, string][] | undefined> {
  if (!base64) return undefined;
  const { MessageReader } = await import("apache-arrow");
  const zoned = ({ name, type }: ArrowField): [string, string][] =>
    type.timezone
      ? [[name, type.timezone]]
      : (type.children ?? []).flatMap(zoned).map(([inner, zone]) => [`${name}.${inner}`, zone]);
  try {
    const schema = new MessageReader(Buffer.from(base64, "base64")).readSchema();
    return (schema?.fields as ArrowField[] | undefined)?.flatMap(zoned);
  } catch {
    return undefined;
  }
}

function fromPandas(json: string): [string, string][] {
  try {
    return (JSON.parse(json) as PandasMetadata).columns.flatMap(({ field_name, name, metadata }) =>
      typeof metadata?.timezone === "string" ? [[field_name ?? name, metadata.timezone]] : [],
    );
  } catch {
    return [];
  }
}
