import { Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";
import { exporting } from "./export";

export const junit = (): Option => new Option("--junit <file>", "also write the results as JUnit XML");

const notify = (): Option => new Option("--notify <url>", "post a failure or a warning to this webhook");

/** What decides the tables that a run would leave. */
const work = (): Option[] => [
  new Option(
    "--landing <dir>",
    "your files: a folder, or an s3, az, https or kaggle address (default: the folder that the lake remembers, the var landingFolder, or seeds/)",
  ),
  flag.lake(),
  new Option("--engine <name>", "what runs the models").choices(["duckdb", "spark"]),
  flag.memoryLimit(),
  flag.toggle("--full-refresh", "rebuild everything from the files now in the landing folder"),
  flag.toggle("--prune", "drop the tables and views whose models are gone"),
  ...flag.selection(),
  ...flag.compilation(),
  new Option("--load-date <date>", "the dtload of new rows (default: today in UTC)").argParser(flag.isoDate),
];

export default [
  command(
    "run [project-dir]",
    "Take in new files, build what is stale, audit it and publish it",
    [
      ...work(),
      new Option(
        "--spark-url <url>",
        "a Spark Connect server, as sc://host:port (default: start a local one)",
      ).implies({ engine: "spark" }),
      flag.toggle(
        "--dry-run",
        "check every model against its inputs, show what would be done, and write nothing",
      ),
      ...flag.execution(),
      ...exporting(),
      flag.toggle("--verbose", "list every table and every warning"),
      flag.toggle("--json", "print the summary as JSON"),
      junit(),
      notify(),
      flag.toggle("--watch", "run again whenever the files change and settle"),
      new Option("--settle <seconds>", "how long files must stand still, with --watch")
        .argParser(flag.positive)
        .default(2),
    ],
    () => import("../run"),
  ),
  command(
    "diff [project-dir-or-run] [run]",
    "Show what the next run would change, or what changed between two runs",
    [
      new Option("--format <format>", "how to print it")
        .choices(["text", "markdown", "json"])
        .default("text"),
      flag.toggle("--exit-code", "fail if anything differs"),
      ...work(),
    ],
    () => import("../diff"),
  ),
  command(
    "audit [project-dir]",
    "Run the checks on the published lake, and change nothing",
    [
      flag.lake(),
      flag.asOf(),
      flag.memoryLimit(),
      ...flag.selection(),
      ...flag.compilation(),
      flag.toggle("--verbose", "list every warning"),
      flag.toggle("--json", "print the results as JSON"),
      junit(),
      notify(),
    ],
    () => import("../audit"),
  ),
  command("setup-spark", "Install the Spark that --engine spark starts", [], () => import("../setup-spark")),
];
