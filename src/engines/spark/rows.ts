import { DataType, tableFromIPC, type Vector } from "apache-arrow";
import type { Row, Value } from "../engine";

const MICROS_PER_SECOND = 1_000_000n;

/** `words` is a 128-bit two's complement integer, least significant word first. */
function decimalText(words: Uint32Array, scale: number): string {
  const unscaled = BigInt.asIntN(
    128,
    words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n),
  );
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  const sign = unscaled < 0n ? "-" : "";
  return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function timestampText(micros: bigint): string {
  const fraction = ((micros % MICROS_PER_SECOND) + MICROS_PER_SECOND) % MICROS_PER_SECOND;
  const iso = new Date(Number((micros - fraction) / 1000n)).toISOString();
  const decimals = `.${String(fraction).padStart(6, "0")}`.replace(/\.?0*$/, "");
  return iso.slice(0, -5).replace("T", " ") + decimals;
}

/** Arrow's own getter gives milliseconds in a double, which loses digits. */
function rawInteger(vector: Vector, index: number): bigint {
  return vector.slice(index, index + 1).data[0]?.values[0] as bigint;
}

function blobText(bytes: Uint8Array): string {
  const printable = (byte: number) => byte > 0x1f && byte < 0x7f && byte !== 0x22 && byte !== 0x27;
  const escaped = (byte: number) => `\\x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return Array.from(bytes, (byte) => (printable(byte) ? String.fromCharCode(byte) : escaped(byte))).join("");
}

function quoted(value: string): string {
  return `'${value.replaceAll("'", "''")}'`;
}

function nestedText(vector: Vector | null, index: number): string {
  const value = vector && valueAt(vector, index);
  return typeof value === "string" && DataType.isUtf8(vector?.type) ? quoted(value) : String(value ?? "NULL");
}

/** A value, spelled as the DuckDB engine spells it. */
function valueAt(vector: Vector, index: number): Value {
  const { type } = vector;
  const value = vector.get(index);
  if (value === null || value === undefined) return null;
  if (typeof value === "boolean") return value;
  if (DataType.isDecimal(type)) return decimalText(value, type.scale);
  if (DataType.isTimestamp(type)) return timestampText(rawInteger(vector, index));
  if (DataType.isDate(type)) return new Date(value).toISOString().replace(/T.*/, "");
  if (DataType.isBinary(type)) return blobText(value);
  if (DataType.isList(type)) {
    return `[${Array.from(value as Vector, (_, at) => nestedText(value, at)).join(", ")}]`;
  }
  if (DataType.isStruct(type)) {
    const fields = type.children.map(
      ({ name }, at) => `${quoted(name)}: ${nestedText(vector.getChildAt(at), index)}`,
    );
    return `{${fields.join(", ")}}`;
  }
  return String(value);
}

/** The rows of a result. Each batch is a whole Arrow stream. */
export function toRows(batches: Uint8Array[]): Row[] {
  return batches.flatMap((bytes) => {
    // Arrow reads numbers in place, so they must be aligned as they were when written. A copy is.
    const table = tableFromIPC(new Uint8Array(bytes));
    const columns = table.schema.fields.map(({ name }, at) => ({ name, vector: table.getChildAt(at) }));
    return Array.from({ length: table.numRows }, (_, index) =>
      Object.fromEntries(columns.map(({ name, vector }) => [name, vector && valueAt(vector, index)])),
    );
  });
}
