// Tells a folder from a database.

export const FORMATS = ["csv", "parquet", "xlsx", "duckdb"] as const;
export type Format = (typeof FORMATS)[number];

export const URL_FORM = "postgres://user@host:5432/database";

export function isPostgresUrl(text: string): boolean {
  return /^postgres(ql)?:\/\//i.test(text);
}

/** Also one that is mistyped, or meant for another program. As a folder's name, it would put its password on disk. */
export function looksLikeAddress(text: string): boolean {
  return /^\s*[a-z][\w+.:-]+:\/\/|^\s*postgres(ql)?:|^[^/\\]{2,}:[^/\\]*@|\b(password|pwd|dbname)\s*=/i.test(
    text,
  );
}
