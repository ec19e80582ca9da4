// What Dataform puts in scope for includes and for JavaScript under definitions/.

/** The context that a query given as a function receives. */
interface DataformContext {
  ref(...name: (string | { schema?: string; name: string })[]): string;
  resolve(...name: (string | { schema?: string; name: string })[]): string;
  self(): string;
  name(): string;
  schema(): string;
  incremental(): boolean;
  when(condition: boolean, then: string, otherwise?: string): string;
  preOps(statement: DataformQuery): string;
}

type DataformQuery = string | ((context: DataformContext) => string);

interface DataformAction {
  query(query: DataformQuery): DataformAction;
  config(config: Record<string, unknown>): DataformAction;
}

declare const dataform: {
  actions: {
    getTarget(): { schema: string; name: string };
    contextableQuery?(context: DataformContext): string;
    proto?: { type?: string; disabled?: boolean };
  }[];
  rootDir: string;
  compile(): unknown;
  projectConfig: {
    vars: Record<string, string | undefined>;
    defaultSchema?: string;
    assertionSchema?: string;
    schemaSuffix?: string;
    tablePrefix?: string;
  };
};

// eslint-disable-next-line no-var -- only a var is a property of globalThis
declare var __dataform_current_file: string | null | undefined;

declare function publish(name: string, config?: Record<string, unknown> | DataformQuery): DataformAction;
declare function assert(name: string, config?: Record<string, unknown> | DataformQuery): DataformAction;
declare function declare(config: { schema?: string; name: string } & Record<string, unknown>): DataformAction;
