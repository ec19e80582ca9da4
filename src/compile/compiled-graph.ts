// Dataform's CompiledGraph (core.proto in @dataform/core) as JSON: the fields that Decant reads.

export interface Target {
  schema?: string;
  name: string;
}

export interface CompiledAction {
  target: Target;
  /** The target before any schema suffix or table prefix. */
  canonicalTarget?: Target;
  fileName?: string;
  tags?: string[];
  disabled?: boolean;
  dependencyTargets?: Target[];
  hermeticity?: "HERMETIC" | "NON_HERMETIC";
  jitCode?: string;
  actionDescriptor?: {
    description?: string;
    columns?: { path: string[]; description?: string }[];
    metadata?: { extraProperties?: { fields?: { decant?: { stringValue?: string } } } };
  };
}

export interface CompiledTable extends CompiledAction {
  type: "table" | "view" | "incremental";
  query?: string;
  preOps?: string[];
  postOps?: string[];
  incrementalQuery?: string;
  incrementalPreOps?: string[];
  incrementalPostOps?: string[];
  where?: string;
  uniqueKey?: string[];
  protected?: boolean;
  materialized?: boolean;
  onSchemaChange?: "IGNORE" | "FAIL" | "EXTEND" | "SYNCHRONIZE";
  incrementalStrategy?: string;
  bigquery?: {
    partitionBy?: string;
    updatePartitionFilter?: string;
    incrementalPredicates?: string[];
    tableFormat?: string;
  };
}

export interface CompiledAssertion extends CompiledAction {
  query?: string;
  parentAction?: Target;
}

export interface CompiledOperation extends CompiledAction {
  queries?: string[];
  hasOutput?: boolean;
}

export interface CompiledTest {
  name: string;
  fileName?: string;
  tags?: string[];
  disabled?: boolean;
  testQuery?: string;
  expectedOutputQuery?: string;
}

export interface CompiledGraph {
  projectConfig: { defaultSchema?: string; vars?: Record<string, string> };
  tables?: CompiledTable[];
  assertions?: CompiledAssertion[];
  operations?: CompiledOperation[];
  declarations?: CompiledAction[];
  tests?: CompiledTest[];
  notebooks?: CompiledAction[];
  dataPreparations?: CompiledAction[];
  graphErrors?: { compilationErrors?: { fileName?: string; message: string; stack?: string }[] };
}

/** `schema.table`. A lake is one database, so a target's database plays no part. */
export function nameOf(target: Target): string {
  return `${target.schema ?? "dataform"}.${target.name}`;
}
