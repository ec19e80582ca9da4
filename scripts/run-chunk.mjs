// esbuild makes a chunk for each set of commands that share some code, which cuts what a run needs into some sixty
// files, each slow to load. If every other module imports the run command, all of that lands in one.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";

const RUN = "src/cli/run.ts";

/** @type {import("esbuild").Plugin} */
const staticImportsOnly = {
  name: "static-imports-only",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ kind }) => (kind === "dynamic-import" ? { external: true } : undefined)),
};

/** @returns {Promise<import("esbuild").Plugin>} */
export async function runInOneChunk() {
  const { metafile } = await build({
    entryPoints: [RUN],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    write: false,
    metafile: true,
    plugins: [staticImportsOnly],
  });
  const needed = new Set(Object.keys(metafile.inputs).map((path) => resolve(path)));
  const line = `\nimport ${JSON.stringify(resolve(RUN))};`;
  return {
    name: "run-in-one-chunk",
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path }) =>
        needed.has(path) ? undefined : { contents: readFileSync(path, "utf8") + line, loader: "ts" },
      ),
  };
}
