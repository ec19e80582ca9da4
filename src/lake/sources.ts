/**
 * A landing folder: an absolute path, or the project's own seeds, with a path if it is one folder of them.
 * One that came `fromSettings` is looked up there again in each run.
 */
export type Place = { path: string; fromSettings?: true } | { sample: true; path?: string };

/** A delivery: one content, given under one name. */
export interface Sighting {
  /** Of its content. */
  hash: string;
  /** The file's modification time when it was taken in, in milliseconds since 1970. Format 1 kept none. */
  modified?: number;
  /** Whether the last run found no such file, or another under its name. */
  gone?: true;
}

/** A delivery whose rows are in bronze. */
export interface TakenFile extends Sighting {
  rowsRead: number;
  runId: number;
  /** ISO 8601, in UTC. Format 1 kept none. */
  takenAt?: string;
}

/**
 * What a source has taken in. A file's name is its path below the landing folder, with forward slashes.
 * A delivery's label is its `source_file`: that name, then `#2`, `#3`… if the name has had other deliveries.
 */
export interface SourceState {
  /** Its bronze table. */
  model?: string;
  /** Where its project's files are looked for when no folder is named. */
  landing?: Place;
  /** The folder in which its files were last looked for, unless that held samples. */
  folder?: string;
  /** The header that each column of a contract was read from, by its name in bronze. Format 1 kept none. */
  headers?: Record<string, string>;
  /** How its files rank, if not by name. */
  order?: "name" | "modified";
  /** By label. */
  files: Record<string, TakenFile>;
  /** By label: the deliveries that have no rows, as a later one has the same content or is a later snapshot. */
  rowless?: Record<string, Sighting>;
  /** By name: the hash of each file that is no delivery, but a copy of one. */
  duplicates: Record<string, string>;
}
