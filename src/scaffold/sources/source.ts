import type { InferredColumn } from "../../intake/infer/column";
import type { InferredSource } from "../../intake/infer/source";

export interface Reference {
  column: string;
  /** A silver table of the same domain, and its key. */
  table: string;
  key: string;
  nullable: boolean;
}

/** All that the files have shown of one source. */
export interface Source extends InferredSource {
  name: string;
  files: string[];
  /** The columns that tell its rows apart. Empty if none do. */
  key: string[];
  /** Rows that repeat another in full, which silver drops. None, where there is no key. */
  repeats: number;
  references: Reference[];
  /** What looked like a key or a reference, and is none. */
  notes: string[];
}

export const columnsOf = ({ contract, unnamed }: InferredSource): InferredColumn[] => [
  ...contract.columns,
  ...unnamed,
];
