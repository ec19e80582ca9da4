// Inference has the library's own `parse` judge the values, so a type is never one that a model cannot read.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compileFunction } from "node:vm";
import { HOME } from "../../home";

export type Call = [module: "parse" | "text", method: string, options?: Record<string, number>];
type Module = Record<string, (column: string, options?: object) => string>;

const DATAFORM = { projectConfig: { vars: {} } };
const modules = new Map<string, { exports: unknown }>();

function load(path: string): unknown {
  let module = modules.get(path);
  if (!module) {
    modules.set(path, (module = { exports: {} }));
    const require = (request: string): unknown => load(join(dirname(path), `${request}.js`));
    const parameters = ["module", "require", "dataform"];
    compileFunction(readFileSync(path, "utf8"), parameters, { filename: path })(module, require, DATAFORM);
  }
  return module.exports;
}

/** What `${parse.decimal("amount", { scale: 4 })}` and its like compile to, for DuckDB. */
export function sqlOf([module, method, options]: Call, column: string): string {
  return (load(join(HOME, "includes", "decant", `${module}.js`)) as Module)[method]!(column, options);
}
