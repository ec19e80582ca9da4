import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { HOME } from "../home";
import { printError } from "./output";
import * as flag from "./flags";

const { version } = JSON.parse(readFileSync(join(HOME, "package.json"), "utf8")) as { version: string };

const program = new Command("dataform")
  .description("Decant: a bronze, silver and gold lakehouse from a folder of messy exports.")
  .version(version)
  .showHelpAfterError("Add --help for the options.");

/** Each command's code loads only when it is used. */
function command<Arguments extends unknown[]>(
  usage: string,
  description: string,
  options: Option[],
  load: () => Promise<{ default: (...given: Arguments) => Promise<void> }>,
): void {
  const added = program.command(usage).description(description);
  for (const option of options) added.addOption(option);
  added.action(async (...given) => (await load()).default(...(given as Arguments)));
}

command(
  "run [project-dir]",
  "Take in new files, build what is stale, audit it and publish it",
  [
    new Option("--landing <dir>", "your files (default: the folder that the lake remembers, else seeds/)"),
    flag.lake(),
    new Option("--engine <name>", "what runs the models").choices(["duckdb", "spark"]),
    new Option(
      "--spark-url <url>",
      "a Spark Connect server, as sc://host:port (default: start a local one)",
    ).implies({ engine: "spark" }),
    flag.memoryLimit(),
    flag.toggle("--full-refresh", "rebuild everything from the files now in the landing folder"),
    flag.toggle("--dry-run", "show what would be done, and write nothing"),
    ...flag.selection(),
    ...flag.compilation(),
    ...flag.execution(),
    new Option("--load-date <date>", "the dtload of new rows (default: today in UTC)").argParser(
      flag.isoDate,
    ),
    flag.toggle("--json", "print the summary as JSON"),
    flag.toggle("--watch", "run again whenever the files change and settle"),
    new Option("--settle <seconds>", "how long files must stand still, with --watch")
      .argParser(flag.positive)
      .default(2),
  ],
  () => import("./run"),
);

command(
  "query <sql>",
  "Ask the lake a question, in DuckDB's SQL",
  [
    flag.lake(),
    new Option("--format <format>", "how to print the rows")
      .choices(["table", "csv", "json"])
      .default("table"),
    flag.asOf(),
    flag.memoryLimit(),
  ],
  () => import("./query"),
);

command(
  "compile [project-dir]",
  "Compile the project, and list its actions",
  [
    flag.toggle("--json", "print Dataform's compiled graph"),
    new Option("--sql <action>", "print one action's SQL"),
    new Option("--engine <name>", "the engine to compile for").choices(["duckdb", "spark"]),
    flag.toggle("--quiet", "print only the counts"),
    ...flag.compilation(),
    ...flag.refused("belongs to dataform lineage here", "--dot"),
    ...flag.refused("belongs to dataform run here", "--watch"),
    ...flag.refused(
      "is done by dataform run --dry-run here",
      "--output-actions",
      "--output-tags",
      "--output-include-deps",
      "--output-include-dependents",
    ),
  ],
  () => import("./compile"),
);

command("setup-spark", "Install the Spark that --engine spark starts", [], () => import("./setup-spark"));

command(
  "test [project-dir]",
  "Run the project's unit tests on DuckDB",
  [flag.toggle("--json", "print the results as JSON"), flag.tags(), ...flag.compilation()],
  () => import("./test"),
);

command(
  "report",
  "Write the dashboards, quality and catalogue as one HTML file that works offline",
  [
    new Option("--out <file>", "the file to write").makeOptionMandatory(),
    flag.lake(),
    flag.asOf(),
    flag.memoryLimit(),
    ...flag.compilation(),
  ],
  () => import("./report"),
);

command(
  "lineage [table]",
  "Show what a table is made from, back to the landing files, and what it feeds",
  [
    new Option("--format <format>", "how to print the graph")
      .choices(["text", "mermaid", "dot", "json"])
      .default("text"),
    flag.lake(),
    flag.asOf(),
    ...flag.compilation(),
  ],
  () => import("./lineage"),
);

command(
  "history",
  "List the lake's runs, newest first",
  [
    flag.lake(),
    new Option("--format <format>", "how to print the runs")
      .choices(["table", "csv", "json"])
      .default("table"),
    flag.toggle("--json", "the same as --format json"),
  ],
  () => import("./history"),
);

command(
  "restore <run>",
  "Put the lake back as an earlier run left it, as a new run",
  [flag.lake()],
  () => import("./restore"),
);

command(
  "vacuum",
  "Remove old runs, and the files that only they need",
  [
    flag.lake(),
    new Option("--retain-hours <hours>", "keep every run that was the latest within this time")
      .argParser(flag.hours)
      .default(168),
    flag.toggle("--dry-run", "show what would be removed, and remove nothing"),
  ],
  () => import("./vacuum"),
);

command(
  "export [project-dir]",
  "Write the gold tables and views as files",
  [
    new Option("--out <dir>", "the folder to write to").makeOptionMandatory(),
    new Option("--format <format>", "a file for each table, or one workbook or database")
      .choices(["csv", "parquet", "xlsx", "duckdb"])
      .default("csv"),
    flag.tags(),
    flag.actions(),
    flag.lake(),
    flag.asOf(),
    flag.memoryLimit(),
    ...flag.compilation().map((option) => option.hideHelp()),
  ],
  () => import("./export"),
);

command(
  "format [project-dir]",
  "Lay out the project's SQLX and JavaScript files as Dataform does",
  [
    new Option("--actions <pattern...>", "only these files, such as definitions/**/*.sqlx"),
    flag.toggle("--ignore-js-files", "only SQLX files"),
    flag.toggle("--check", "change nothing, and fail if any file would change"),
  ],
  () => import("./format"),
);

command(
  "init [dir]",
  "Write a working copy of Decant's project, to make your own",
  flag.refused("is for BigQuery", "--iceberg"),
  () => import("./init"),
);

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") printError(error);
  process.exit(error.code === "EPIPE" ? process.exitCode : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  printError(error);
  process.exitCode = 1;
}
