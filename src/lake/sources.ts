/**
 * A landing folder: an absolute path, or the project's own seeds, with a path if it is one folder of them.
 * One that came `fromSettings` is looked up there again in each run.
 */
export type Place = { path: string; fromSettings?: true } | { sample: true; path?: string };

/** A landing file whose rows are in bronze. */
export interface TakenFile {
  /** Of its content. */
  hash: string;
  rowsRead: number;
  runId: number;
}

/** What a source has taken in. Files go by their path below the landing folder, with forward slashes. */
export interface SourceState {
  /** Its bronze table. */
  model?: string;
  /** Where its project's files are looked for when no folder is named. */
  landing?: Place;
  files: Record<string, TakenFile>;
  /** The hash of each file that was passed over because another has the same content. */
  duplicates: Record<string, string>;
}
