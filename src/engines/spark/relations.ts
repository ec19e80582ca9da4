// Spark's SQL cannot read a list of files with a given schema, so these few plans are built as messages.
import { basename, resolve, sep } from "node:path";
import { name } from "../../sql/quote";
import type { TableData } from "../engine";
import type { Relation } from "./connect/protocol";
import { fromStored, schemaOf } from "./types";

/** Hadoop takes the text after the scheme as it is. With no scheme, a cluster would look in its own file system. */
export function location(path: string): string {
  if (path.startsWith("s3://")) return path.replace("s3:", "s3a:");
  return `file:${resolve(path)
    .replaceAll(sep, "/")
    .replace(/^(?!\/)/, "/")}`;
}

export function read(
  format: string,
  paths: string[],
  schema?: string,
  options: Record<string, string> = {},
): Relation {
  // Brackets in a path are not a glob, and a folder called `a=b` is not a column.
  const escaped = paths.map((path) => location(path).replace(/[\\*?[\]{}]/g, "\\$&"));
  return {
    read: { files: { format, schema, paths: escaped, options: { recursiveFileLookup: "true", ...options } } },
  };
}

/** The expressions are in Spark's own spelling. */
export function select(input: Relation, expressions: string[]): Relation {
  return { project: { input, expressions: expressions.map((query) => ({ sql: { query } })) } };
}

export function where(input: Relation, query: string): Relation {
  return { filter: { input, condition: { sql: { query } } } };
}

export function inOnePartition(input: Relation): Relation {
  return { repartition: { input, partitions: 1 } };
}

export function readTable({ columns, files }: TableData, fileColumn?: string): Relation {
  const paths = files.map((file) => file.path);
  const rows = read("parquet", paths, schemaOf(columns));
  const outputs = columns.map((column) => `${fromStored(column)} AS ${name(column.name)}`);
  if (!fileColumn) return columns.some((column) => column.native) ? select(rows, outputs) : rows;
  // Spark gives the name as it stands in a URL. Decoding costs time in every row, and is seldom needed.
  const fileName = paths.every((path) => /^[\w.-]+$/.test(basename(path)))
    ? "_metadata.file_name"
    : "url_decode(replace(_metadata.file_name, '+', '%2B'))";
  return select(rows, [...outputs, `${fileName} AS ${name(fileColumn)}`]);
}
