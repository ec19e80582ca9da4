import { join, relative, sep } from "node:path";
import { runInNewContext } from "node:vm";
import { codeOf, DecantError, messageOf } from "../errors";
import type { CompiledGraph } from "./compiled-graph";
import { ProjectLoader } from "./loader";

/** The stock command line's overrides of a project's settings. */
export interface Overrides {
  vars?: Record<string, string>;
  schemaSuffix?: string;
  tablePrefix?: string;
  defaultSchema?: string;
  assertionSchema?: string;
  defaultDatabase?: string;
  databaseSuffix?: string;
  defaultLocation?: string;
  disableAssertions?: boolean;
  /** How long the project's JavaScript may run, in milliseconds. */
  timeout?: number;
}

export interface Compilation {
  graph: CompiledGraph;
  /** The text of each file that was loaded, by its path in the project. */
  sources: Map<string, string>;
  /** The JavaScript that each ran as. */
  scripts: Map<string, string>;
  /** Those that threw. */
  unloaded: Set<string>;
}

interface Message {
  constructor: { encode(message: Message): { finish(): Uint8Array }; decode(bytes: Uint8Array): Message };
  toJSON(): CompiledGraph;
}

interface Session {
  sqlxAction(options: { sqlxConfig: { filename?: string } }): void;
  operate(name: string, queries?: unknown): { queries(queries: unknown): unknown };
  compile(): Message;
}

/** Compiles a project in this process with `@dataform/core`, as the stock command line does in a sandbox. */
export function compileWithDataform(root: string, files: string[], overrides: Overrides): Compilation {
  const inProject = (path: string): string => relative(root, path).replaceAll(sep, "/");
  const byFile = (texts: Map<string, string>): Map<string, string> =>
    new Map([...texts].map(([path, text]) => [inProject(path), text]));
  const restoreGlobals = snapshotGlobals();
  const { stackTraceLimit } = Error;
  try {
    // A model's own frame can lie below many of its includes'.
    Error.stackTraceLimit = 60;
    const loader = new ProjectLoader(root);
    Object.defineProperty(globalThis, "__dataform_current_file", {
      configurable: true,
      // Core insists on a file for every error, and passes over stack frames below node_modules.
      get: () => loader.currentFile ?? join(root, "definitions"),
    });
    const session = loader.core.session as Session;
    nameSqlxFiles(session, () => inProject(loader.currentFile ?? root));
    acceptQueryLists(session);
    loadSettings(loader, files);
    const compile = (): CompiledGraph => runMain(loader, session, encodeRequest(root, files, overrides));
    const { timeout } = overrides;
    const graph = timeout
      ? (runInNewContext("compile()", { compile }, { timeout }) as CompiledGraph)
      : compile();
    return {
      graph,
      sources: byFile(loader.sources),
      scripts: byFile(loader.scripts),
      unloaded: new Set([...loader.unloaded].map(inProject)),
    };
  } catch (error) {
    if (codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT")
      throw new DecantError(`Compiling ${root} timed out.`, "Look for an endless loop, or raise --timeout.");
    throw new DecantError(`The project in ${root} does not compile: ${messageOf(error)}`);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    restoreGlobals();
  }
}

/** Core refuses settings that name another version than its own, where the stock command line would install that one. */
function loadSettings(loader: ProjectLoader, files: string[]): void {
  if (files.includes("package.json")) refuseOldCore(loader.loadFile("package.json") as Package);
  if (files.includes("dataform.json")) loader.loadFile("dataform.json");
  if (!files.includes("workflow_settings.yaml")) return;
  const { asJson } = loader.loadFile("workflow_settings.yaml") as { asJson?: Record<string, unknown> };
  if (asJson?.extension) throw new Error("workflow_settings.yaml: a compiler extension is not supported.");
  const version = String(asJson?.dataformCoreVersion ?? 3);
  if (!/^[\^~]?3(\.|$)/.test(version))
    throw new Error(
      `workflow_settings.yaml: dataformCoreVersion ${version} is not supported. Use a 3.x version.`,
    );
  delete asJson?.dataformCoreVersion;
}

type Package = Partial<Record<"dependencies" | "devDependencies", Record<string, string>>>;

/** The older cores have another API, and a project that they compile can mean something else to this one. */
function refuseOldCore({ dependencies, devDependencies }: Package): void {
  const version = String({ ...devDependencies, ...dependencies }["@dataform/core"]);
  if (
    version
      .split("||")
      .every((range) => /^\s*([\^~=v]|<=?)*\s*[0-2](\.|\s*$)|^\s*<\s*3(\.0)*\s*$/.test(range))
  )
    throw new Error(`package.json: @dataform/core ${version} is not supported. Use a 3.x version.`);
}

/** Core exports no decoder for its response, so the graph is caught on its way out. */
function runMain(loader: ProjectLoader, session: Session, request: Uint8Array): CompiledGraph {
  let graph: Message | undefined;
  const compile = session.compile.bind(session);
  session.compile = () => (graph = compile());
  loader.core.main(request);
  if (!graph) throw new Error("@dataform/core returned no graph.");
  return graph.constructor.decode(graph.constructor.encode(graph).finish()).toJSON();
}

/** Outside its sandbox, Dataform would credit a SQLX file's action to the JavaScript file that required it. */
function nameSqlxFiles(session: Session, currentFile: () => string): void {
  const sqlxAction = session.sqlxAction.bind(session);
  session.sqlxAction = (options) => {
    options.sqlxConfig.filename ??= currentFile();
    sqlxAction(options);
  };
}

/** `operate(name, [query, …])` is in Dataform's reference, but this version of core takes the list for a config. */
function acceptQueryLists(session: Session): void {
  const operate = session.operate.bind(session);
  session.operate = (name, queries) => {
    const operation = operate(name, Array.isArray(queries) ? undefined : queries);
    if (Array.isArray(queries)) operation.queries(queries);
    return operation;
  };
}

/** Dataform makes globals of its API and of every include. */
function snapshotGlobals(): () => void {
  const before = Object.getOwnPropertyDescriptors(globalThis);
  return () => {
    for (const key of Object.getOwnPropertyNames(globalThis)) {
      if (!Object.hasOwn(before, key)) Reflect.deleteProperty(globalThis, key);
    }
    Object.defineProperties(globalThis, before);
  };
}

/** A CoreExecutionRequest. The numbers are those of its fields in core.proto. */
function encodeRequest(root: string, files: string[], overrides: Overrides): Uint8Array {
  const optional = (number: number, value?: string): Buffer[] => (value ? [field(number, value)] : []);
  const projectConfig = field(
    3,
    ...optional(2, overrides.defaultSchema),
    ...optional(5, overrides.assertionSchema),
    ...optional(7, overrides.schemaSuffix),
    ...optional(9, overrides.defaultDatabase),
    ...optional(15, overrides.databaseSuffix),
    ...optional(16, overrides.defaultLocation),
    ...(overrides.disableAssertions ? [Buffer.from([...varint(20 << 3), 1])] : []),
    ...optional(11, overrides.tablePrefix),
    ...Object.entries(overrides.vars ?? {}).map(([key, value]) => field(14, field(1, key), field(2, value))),
  );
  return field(1, field(1, field(1, root), projectConfig, ...files.map((file) => field(8, file))));
}

/** A length-delimited protobuf field. */
function field(number: number, ...parts: (string | Buffer)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : part)));
  return Buffer.concat([Buffer.from([...varint((number << 3) | 2), ...varint(body.length)]), body]);
}

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)];
}
