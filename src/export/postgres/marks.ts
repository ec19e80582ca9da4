// What PostgreSQL has. Each exported table carries a mark: the comment on a constraint that is always true. The mark
// thus changes in the same transaction as the rows and goes when the table does, and it needs no further privilege.
import { DecantError } from "../../errors";
import { literal, qualified, type Database } from "./database";

const CONSTRAINT = "decant_export";
export const MARK_CONSTRAINT = `CONSTRAINT ${CONSTRAINT} CHECK (true)`;

/** A lake that has moved keeps its beginning, and one that was built anew keeps its place. */
export interface Origin {
  place: string;
  /** When its first run started. */
  began: string;
}

export interface Mark {
  /** A table that the user has renamed is theirs. */
  name: string;
  lake: Origin;
  run: number;
  /** See editionsOf. */
  edition?: string;
  /** The table's own, since `LIKE … INCLUDING ALL` and pg_dump copy the mark to another. */
  oid: number;
  /** The table's file, which a TRUNCATE changes. */
  file: number;
  /** The types of the columns that the export made. The user may have added others. */
  columns: Record<string, string>;
  /** The columns whose comments it wrote, with "" for the table. */
  described: string[];
}

/** Whatever has a table's name. */
export interface Present {
  oid: number;
  file: number;
  columns: Record<string, string>;
  /** By column, with "" for the table. */
  comments: Record<string, string | null>;
  /** A table whose rows would change if this one's were deleted. */
  follower: string | null;
  mark?: Mark;
}

/** Those of `names` that exist, and every other table with a mark. */
export async function readPresent(database: Database, names: string[]): Promise<Map<string, Present>> {
  const rows = await database.rows<Omit<Present, "mark"> & { name: string; mark: string | null }>(
    `SELECT nspname || '.' || relname AS name, c.oid, relfilenode AS file,
      obj_description(k.oid, 'pg_constraint') AS mark,
      coalesce(a.columns, '{}') AS columns,
      coalesce(a.comments, '{}') || jsonb_build_object('', obj_description(c.oid, 'pg_class')) AS comments,
      (SELECT min(conrelid::regclass::text) FROM pg_constraint
        WHERE confrelid = c.oid AND conrelid <> c.oid AND confdeltype IN ('c', 'n', 'd')) AS follower
    FROM pg_class AS c
    JOIN pg_namespace AS n ON n.oid = relnamespace
    LEFT JOIN pg_constraint AS k ON k.conrelid = c.oid AND conname = '${CONSTRAINT}'
    CROSS JOIN LATERAL (
      SELECT jsonb_object_agg(attname, format_type(atttypid, atttypmod)) AS columns,
        jsonb_object_agg(attname, col_description(c.oid, attnum)) AS comments
      FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    ) AS a
    WHERE k.oid IS NOT NULL OR nspname || '.' || relname = ANY ($1)`,
    names,
  );
  return new Map(rows.map(({ name, mark, ...rest }) => [name, { ...rest, mark: parsed(name, mark) }]));
}

function parsed(name: string, comment: string | null): Mark | undefined {
  try {
    const mark = JSON.parse(comment ?? "") as Mark;
    return mark.name === name ? mark : undefined;
  } catch {
    return undefined;
  }
}

export function writeMark(mark: Mark): string {
  return `COMMENT ON CONSTRAINT ${CONSTRAINT} ON ${qualified(mark.name)} IS ${literal(JSON.stringify(mark))}`;
}

export function isSameLake(a: Origin, b: Origin): boolean {
  return a.place === b.place || a.began === b.began;
}

/** `takeOver` accepts a table that some export made, and still no other. */
export function refuseUnlessOwn(name: string, { mark, oid }: Present, lake: Origin, takeOver = false): void {
  if (!mark) {
    throw new DecantError(
      `${name} is already there, and Decant did not create it.`,
      "Rename it or drop it there, or export to another database.",
    );
  }
  if (takeOver) return;
  const nextStep = "To replace its rows with this lake's, run dataform export once with --take-over.";
  if (mark.oid !== oid)
    throw new DecantError(`${name} is a copy of a table that Decant created, such as from a dump.`, nextStep);
  if (!isSameLake(mark.lake, lake))
    throw new DecantError(`${name} was exported from another lake, ${mark.lake.place}.`, nextStep);
}

/** Whether it is as an export of this edition left it. */
export function isCurrent({ mark, oid, file, columns }: Present, edition: string | undefined): boolean {
  return (
    edition !== undefined &&
    mark?.edition === edition &&
    mark.oid === oid &&
    mark.file === file &&
    Object.entries(mark.columns).every(([name, type]) => columns[name] === type)
  );
}
