// Bundles the report's page into dist/report/, with the licences of the packages that end up in it.
import { build } from "esbuild";
import { writeLicences } from "./licences.mjs";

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
  writeLicences("dist/report/licences.txt", metafile);
}
