// Parsing and compiling the bundle would be a good part of a short command, so the build does it once and keeps V8's
// bytecode. Any other version of Node compiles the bundle as usual.
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

/**
 * Writes dist/main.mjs, which starts the bundle.
 * @param {string} bundle Its path.
 */
export function writeLauncher(bundle) {
  // V8 compiles a function only when it is first called. It takes bytecode only under the flags that it was saved with.
  setFlagsFromString("--no-lazy");
  const script = new Script(readFileSync(bundle, "utf8"), { filename: basename(bundle) });
  setFlagsFromString("--lazy");
  writeFileSync(`${bundle}.${process.version}-${process.arch}`, script.createCachedData());
  writeFileSync(
    "dist/main.mjs",
    `import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

const filename = ${JSON.stringify(basename(bundle))};
const url = new URL(filename, import.meta.url);
const bytecode = new URL(filename + "." + process.version + "-" + process.arch, url);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
new Script(readFileSync(url, "utf8"), { filename, cachedData }).runInThisContext()(createRequire(url), url.href);
`,
  );
}
