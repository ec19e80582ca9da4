import { realpathSync } from "node:fs";
import { sep } from "node:path";
import type { EngineName } from "../engines/engine";
import { DecantError } from "../errors";
import type { Action } from "./action";
import { listAssertions } from "./assertion-lists";
import { GraphCache } from "./cache";
import type { CompiledGraph } from "./compiled-graph";
import type { Compilation, Overrides } from "./dataform";
import { uncheckedGuesses } from "./marks";
import { isProject, SETTINGS_FILES } from "./files";

export interface CompileOptions extends Overrides {
  engine?: EngineName;
}

export interface Project {
  /** Absolute. */
  folder: string;
  /** In dependency order. */
  actions: Action[];
  config: CompiledGraph["projectConfig"];
  /** What the stock command line would print. A run has no need of it. */
  graph: () => CompiledGraph;
  warnings: string[];
}

/** A project that reads any of these can compile to something else from the same files. */
const IMPURE =
  /\bDate\.now\b|\bDate\s*\(\s*\)|new Date\b(?!\s*\()|\bprocess\.|Math\.random|["'](node:)?fs["']/;

export async function compileProject(folder: string, options: CompileOptions = {}): Promise<Project> {
  if (!isProject(folder)) {
    throw new DecantError(
      `${folder} is not a Dataform project: it has no ${SETTINGS_FILES.join(" or ")}.`,
      "Name the project's folder, or make one with: dataform init DIR",
    );
  }
  const root = realpathSync(folder);
  const files = listAssertions(root);
  const { engine = "duckdb", ...overrides } = options;
  const project = await compileOnce(root, files, overrides);
  if (engine === "duckdb") return project;

  const forEngine = await compileOnce(root, files, { ...overrides, vars: { ...overrides.vars, engine } });
  const canonical = new Map(project.actions.map((action) => [action.name, action]));
  const actions = forEngine.actions.map((action) => {
    const { fingerprint, ancestry, storedSql } = canonical.get(action.name) ?? action;
    return { ...action, fingerprint, ancestry, storedSql, variant: action.fingerprint };
  });
  return { ...forEngine, actions };
}

async function compileOnce(root: string, files: string[], overrides: Overrides): Promise<Project> {
  const cache = new GraphCache<Omit<Project, "folder" | "graph">, CompiledGraph>(root, [files, overrides]);
  const cached = cache.read();
  if (cached) return { folder: root, ...cached[0], graph: cached[1] };

  const [{ compileWithDataform }, { toActions }, { throwCompilationErrors }, { dialectWarnings }] =
    await Promise.all([import("./dataform"), import("./actions"), import("./errors"), import("./bigquery")]);
  const compilation = compileWithDataform(root, files, overrides);
  throwCompilationErrors(root, compilation);
  const actions = toActions(root, compilation);
  const graph = (): CompiledGraph => compilation.graph;
  const project = {
    actions,
    config: compilation.graph.projectConfig,
    warnings: [
      ...forgottenAssertions(files, compilation),
      ...dialectWarnings(actions, compilation),
      ...uncheckedGuesses(root, actions),
    ],
  };
  if (![...compilation.sources.values()].some((source) => IMPURE.test(source))) {
    cache.write([project, graph], compilation.sources, files);
  }
  return { folder: root, ...project, graph };
}

function forgottenAssertions(files: string[], { sources }: Compilation): string[] {
  return files
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => /^assertions\/.*\.sqlx$/.test(file) && !sources.has(file))
    .map((file) => `${file} is never checked: require it from a .js file in definitions/.`);
}
