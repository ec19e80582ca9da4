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
  files: Record<string, TakenFile>;
  /** The hash of each file that was passed over because another has the same content. */
  duplicates: Record<string, string>;
}
