// PostgreSQL will not change or drop a column that a view reads. So the user's views step aside, and then come back.
import { codeOf, DecantError } from "../../errors";
import { explained, qualified, type Database } from "./database";

export interface UserView {
  /** Quoted. */
  name: string;
  /** What it has that could not be put back. */
  obstacle: string | null;
  create: string;
  /** The statements that give back its grants and comments. */
  rest: string[];
}

const GRANTEE = "CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END";
const GRANT_OPTION = "CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END";

/** The views that read any of these columns, directly or not. Each comes after those that it reads. */
export async function viewsOn(
  database: Database,
  columns: { table: string; column: string }[],
): Promise<UserView[]> {
  const views = await database.rows<UserView>(
    `WITH RECURSIVE edges AS NOT MATERIALIZED (
      SELECT refobjid AS input, refobjsubid AS attnum, ev_class AS reader
      FROM pg_depend JOIN pg_rewrite AS r ON classid = 'pg_rewrite'::regclass AND r.oid = objid
      WHERE refclassid = 'pg_class'::regclass AND rulename = '_RETURN' AND ev_class <> refobjid
    ), readers (oid, depth) AS (
      SELECT reader, 1 FROM unnest($1::text[], $2::text[]) AS changing (tab, col)
      JOIN pg_attribute AS a ON attrelid = tab::regclass AND attname = col
      JOIN edges ON input = attrelid AND edges.attnum = a.attnum
      UNION SELECT reader, depth + 1 FROM readers JOIN edges ON input = readers.oid WHERE depth < 100
    )
    SELECT name,
      CASE WHEN relkind <> 'v' THEN 'it is materialized'
        WHEN NOT pg_has_role(relowner, 'USAGE') THEN format('it belongs to %s', relowner::regrole)
        WHEN relhastriggers OR (SELECT count(*) FROM pg_rewrite WHERE ev_class = c.oid) > 1
          OR EXISTS (SELECT FROM pg_attrdef WHERE adrelid = c.oid) THEN 'it has a trigger, a rule or a default'
      END AS obstacle,
      format('CREATE VIEW %s %s AS %s ALTER VIEW %1$s OWNER TO %4$s', name,
        'WITH (' || array_to_string(reloptions, ', ') || ')', pg_get_viewdef(c.oid), relowner::regrole) AS create,
      ARRAY(
        SELECT format('GRANT %s ON %s TO %s%s', privilege_type, name, ${GRANTEE}, ${GRANT_OPTION})
        FROM aclexplode(coalesce(relacl, acldefault('r', relowner)))
        UNION ALL
        SELECT format('GRANT %s (%I) ON %s TO %s%s', privilege_type, attname, name, ${GRANTEE}, ${GRANT_OPTION})
        FROM pg_attribute, aclexplode(attacl) WHERE attrelid = c.oid
        UNION ALL
        SELECT format('COMMENT ON %s IS %L', coalesce('COLUMN ' || name || '.' || quote_ident(attname), 'VIEW ' || name), description)
        FROM pg_description LEFT JOIN pg_attribute ON attrelid = objoid AND attnum = objsubid
        WHERE classoid = 'pg_class'::regclass AND objoid = c.oid
      ) AS rest
    FROM (SELECT oid, max(depth) AS depth FROM readers GROUP BY oid) AS found
    JOIN pg_class AS c USING (oid)
    CROSS JOIN format('%s.%I', relnamespace::regnamespace, relname) AS name
    ORDER BY depth, name`,
    columns.map(({ table }) => qualified(table)),
    columns.map(({ column }) => column),
  );
  const stuck = views.find(({ obstacle }) => obstacle);
  if (!stuck) return views;
  throw new DecantError(
    `The view ${stuck.name} reads a column that has changed or gone, and Decant cannot create it again: ${stuck.obstacle}.`,
    "Drop the view, export, and then create it again.",
  );
}

export function dropViews(views: UserView[]): string[] {
  return views.length > 0 ? [`DROP VIEW ${views.map(({ name }) => name).join(", ")}`] : [];
}

export async function putBack(database: Database, views: UserView[]): Promise<void> {
  for (const { name, create, rest } of views) {
    await database.run(create).catch((error: unknown) => {
      if (!codeOf(error)?.startsWith("42")) throw error;
      throw new DecantError(
        `The view ${name} does not fit the lake's new columns: ${explained(error)}`,
        "Change the view or drop it, and export again.",
      );
    });
    // Default privileges may have opened the new view to roles that the old one was closed to.
    const defaults = await database.rows<{ role: string }>(
      `SELECT DISTINCT ${GRANTEE} AS role FROM pg_class, aclexplode(relacl) WHERE oid = $1::regclass`,
      name,
    );
    await database.run(...defaults.map(({ role }) => `REVOKE ALL ON ${name} FROM ${role}`), ...rest);
  }
}
