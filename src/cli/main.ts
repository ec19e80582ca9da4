import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { HOME } from "../home";
import { showDownloads } from "./downloads";
import { printError } from "./output";
import { guardPasswords } from "./passwords";
import exporting from "./usage/export";
import lake from "./usage/lake";
import project from "./usage/project";
import query from "./usage/query";
import report from "./usage/report";
import run from "./usage/run";
import scaffold from "./usage/scaffold";
import upgrade from "./usage/upgrade";

const { version } = JSON.parse(readFileSync(join(HOME, "package.json"), "utf8")) as { version: string };

const program = new Command("dataform")
  .description("Decant: a bronze, silver and gold lakehouse from a folder of messy exports.")
  .version(version)
  .showHelpAfterError("Add --help for the options.");
guardPasswords(program);

for (const add of [...run, ...query, ...project, ...report, ...lake, ...exporting, ...scaffold, ...upgrade])
  add(program);

/** These change the lake, so they go on when nobody is listening any more. */
const WRITERS = ["run", "restore", "forget", "vacuum"];

// A reader such as `head` may close the pipe before the output ends.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (stream === process.stderr) return;
    if (error.code !== "EPIPE") {
      printError(error);
      process.exitCode = 1;
    }
    if (!WRITERS.includes(program.args[0] ?? "")) process.exit();
  });
}

showDownloads();
program.parseAsync().catch((error: unknown) => {
  printError(error);
  process.exitCode = 1;
});
