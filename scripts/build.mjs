// Bundles src/ into dist/. Each dynamic import becomes a chunk, so a command loads only the code it uses.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildPage } from "./build-page.mjs";
import { writeLicences } from "./licences.mjs";
import { runInOneChunk } from "./run-chunk.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const command = build({
  entryPoints: ["src/cli/main.ts"],
  outdir: "dist",
  outExtension: { ".js": ".mjs" },
  bundle: true,
  splitting: true,
  // Development dependencies are bundled. That spares users what those depend on and never load, and spares each run
  // the loading of DuckDB's hundred small modules. Those in CommonJS need a `require` for what stays outside.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  plugins: [await runInOneChunk()],
  metafile: true,
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
});
const [{ metafile }] = await Promise.all([command, buildPage()]);
writeLicences("dist/licences.txt", metafile);

// npm packs no lock file, and `init` needs these entries for the one that it gives a new project.
const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
const locked = Object.entries(packages).filter(([path, { dev }]) => path && !dev);
writeFileSync("dist/locked-packages.json", JSON.stringify(Object.fromEntries(locked)));
