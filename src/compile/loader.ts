import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, isAbsolute, join, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { messageOf } from "../errors";
import { HOME } from "../home";

const CORE = "@dataform/core";
const EXTENSIONS = ["", ".js", ".sqlx", ".sql", ".yaml", ".yml", ".json", "/index.js"];

const ownRequire = createRequire(join(HOME, "package.json"));

type Module = ReturnType<typeof compileFunction>;

/** Parsing core is slow and done once. Each call of it makes a fresh session. */
let coreModule: Module | undefined;

/** The part of `@dataform/core` that the stock command line uses too. */
export interface Core {
  compiler(source: string, path: string): string;
  main(request: Uint8Array): Uint8Array;
  session: unknown;
}

/**
 * A CommonJS loader for one compilation. Like the stock sandbox, it passes every project file through
 * Dataform's compiler and resolves `includes/x` from the project's root. No module is kept between two
 * compilations, because Dataform keeps its session in module state.
 */
export class ProjectLoader {
  /** The text of every project file that was loaded, by absolute path. */
  readonly sources = new Map<string, string>();
  /** The JavaScript that Dataform made of each. */
  readonly scripts = new Map<string, string>();
  /** The files that threw while they loaded. */
  readonly unloaded = new Set<string>();
  readonly core: Core;
  private readonly modules = new Map<string, { exports: unknown }>();
  private readonly loading: string[] = [];

  constructor(private readonly root: string) {
    const bundle = ownRequire.resolve(CORE);
    this.core = this.evaluate(
      bundle,
      (coreModule ??= moduleOf(bundle, readFileSync(bundle, "utf8"))),
    ) as Core;
  }

  get currentFile(): string | undefined {
    return this.loading.at(-1);
  }

  /** What a file of the project exports. Its errors name it. */
  loadFile(path: string): unknown {
    try {
      return this.load(join(this.root, path));
    } catch (error) {
      throw new Error(`${path}: ${messageOf(error)}`);
    }
  }

  private require(request: string, from: string): unknown {
    if (request === CORE) return this.core;
    const base = request.startsWith(".") ? resolve(dirname(from), request) : resolve(this.root, request);
    const file = EXTENSIONS.map((extension) => base + extension).find(isFile);
    if (file) return this.load(file);
    if (request.startsWith(".") || isAbsolute(request)) throw new Error(`Cannot find "${request}".`);
    return this.requirePackage(request);
  }

  /** The project's own packages come first. Decant's follow, so that a fresh copy needs no install. */
  private requirePackage(request: string): unknown {
    for (const require of [createRequire(join(this.root, "package.json")), ownRequire]) {
      let path: string;
      try {
        path = require.resolve(request);
      } catch {
        continue;
      }
      return require(path);
    }
    throw new Error(`Cannot find "${request}". If it is a package, run npm install in the project.`);
  }

  private load(file: string): unknown {
    const loaded = this.modules.get(file);
    if (loaded) return loaded.exports;
    const source = readFileSync(file, "utf8");
    this.sources.set(file, source);
    this.loading.push(file);
    try {
      const text = source.replace(/^\uFEFF/, "");
      if (extname(file) === ".json") return JSON.parse(text);
      const script = this.core.compiler(text, file);
      this.scripts.set(file, script);
      return this.evaluate(file, moduleOf(file, script));
    } catch (thrown) {
      this.unloaded.add(file);
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      // Dataform names only the outermost file, and a parser's stack does not name the file that it was reading.
      if (!this.scripts.has(file) || error !== thrown) {
        const [, line = "0"] = /(?:\bline |\((?=\d+:\d+\)))(\d+)/.exec(error.message) ?? [];
        error.stack = `Error\n    at ${file}:${line}\n${error.stack}`;
      }
      throw error;
    } finally {
      this.loading.pop();
    }
  }

  private evaluate(file: string, run: Module): unknown {
    const module = { exports: {} };
    const require = (request: string): unknown => this.require(request, file);
    this.modules.set(file, module);
    run.call(module.exports, module.exports, require, module, file, dirname(file));
    return module.exports;
  }
}

function moduleOf(file: string, code: string): Module {
  return compileFunction(code, ["exports", "require", "module", "__filename", "__dirname"], {
    filename: file,
  });
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}
