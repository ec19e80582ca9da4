// Bundles src/ into one file in dist/. A module that is imported dynamically starts only when a command asks for it.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildPage } from "./build-page.mjs";
import { writeLauncher } from "./launcher.mjs";
import { writeLicences } from "./licences.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const command = build({
  entryPoints: ["src/cli/main.ts"],
  outdir: "dist",
  entryNames: "decant-[hash]",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  // Development dependencies are bundled. That spares users what those depend on and never load, and spares each run
  // the loading of DuckDB's hundred small modules.
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  // The launcher gives the bundle `require` and its own address, and nothing of an ES module's.
  define: { "import.meta.url": "bundleUrl" },
  supported: { "dynamic-import": false },
  banner: { js: '(function (require, bundleUrl) { "use strict";' },
  footer: { js: "})" },
  metafile: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  logLevel: "warning",
});
const [{ metafile }] = await Promise.all([command, buildPage()]);
writeLicences("dist/licences.txt", metafile);
Object.keys(metafile.outputs).forEach(writeLauncher);

// npm packs no lock file, and `init` needs these entries for the one that it gives a new project.
const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
const locked = Object.entries(packages).filter(([path, { dev }]) => path && !dev);
writeFileSync("dist/locked-packages.json", JSON.stringify(Object.fromEntries(locked)));
