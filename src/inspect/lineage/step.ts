/** A node of the lineage graph. */
export interface Step {
  name: string;
  kind: "files" | "table" | "incremental" | "view" | "operation" | "declaration";
  /** Empty for a model that belongs to none. */
  domain: string;
  layer?: "landing" | "bronze" | "silver" | "gold";
  /** The file of the project that defines it. */
  definedIn: string;
  inputs: string[];
  /** For `files`: what they must be called, and those that the lake has taken in. */
  patterns?: string[];
  files?: { name: string; rows: number }[];
}
