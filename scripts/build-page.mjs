// Bundles the report's page into dist/report/, with the licences of the packages that end up in it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

export async function buildPage() {
  const { metafile } = await build({
    entryPoints: ["src/report/page/main.ts", "src/report/page/style.css"],
    outdir: "dist/report",
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
    logLevel: "warning",
  });
  const bundled = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const packages = new Set(bundled.flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  writeFileSync("dist/report/licences.txt", [...packages].sort().map(noticeOf).join("\n\n"));
}

/** @param {string} folder */
function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file, so the report cannot carry its notice.`);
  return `${name} ${version}\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
}
