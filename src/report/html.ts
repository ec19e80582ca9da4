import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { HOME } from "../home";
import type { Report } from "./data";

/** What scripts/build.mjs made of page/. */
const built = (file: string): string => readFileSync(join(HOME, "dist", "report", file), "utf8");

/** One file that needs no other. The lake's text is only ever JSON in it, never markup. */
export function toHtml(contents: Omit<Report, "licences">): string {
  const report: Report = { ...contents, licences: built("licences.txt") };
  const script = built("main.js");
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
    // Plot puts a style element in each chart.
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Decant report</title>
<style>${built("style.css")}</style>
</head>
<body>
<noscript>This report draws itself with JavaScript. It uses no network.</noscript>
<script type="application/json" id="report">${JSON.stringify(report).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
