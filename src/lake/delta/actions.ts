// The part of Delta's PROTOCOL.md that the lake uses: reader version 1, writer version 2.

export const PROTOCOL = { minReaderVersion: 1, minWriterVersion: 2 };

/** A table property: every column that has a native type says so. */
export const KEEPS_TYPES = "decant.keepsTypes";

export interface MetaData {
  id: string;
  name: string;
  format: { provider: "parquet"; options: Record<string, string> };
  schemaString: string;
  partitionColumns: string[];
  createdTime: number;
  configuration: Record<string, string>;
}

export interface Add {
  /** Relative to the table's folder, and URI-encoded. */
  path: string;
  partitionValues: Record<string, string>;
  size: number;
  modificationTime: number;
  dataChange: boolean;
  /** JSON, with `numRecords`. */
  stats: string;
}

export interface Remove {
  path: string;
  deletionTimestamp: number;
  dataChange: boolean;
  extendedFileMetadata: true;
  partitionValues: Record<string, string>;
  size: number;
}

export interface CommitInfo {
  timestamp: number;
  operation: string;
  operationParameters: Record<string, string>;
  engineInfo: string;
  userMetadata: string;
}

/** One line of a commit. It has exactly one of these keys. */
export interface Action {
  commitInfo?: CommitInfo;
  protocol?: typeof PROTOCOL;
  metaData?: MetaData;
  add?: Add;
  remove?: Remove;
}

export function formatActions(actions: Action[]): string {
  return actions.map((action) => `${JSON.stringify(action)}\n`).join("");
}

export function parseActions(text: string): Action[] {
  return text.split("\n").flatMap((line) => (line ? [JSON.parse(line) as Action] : []));
}
