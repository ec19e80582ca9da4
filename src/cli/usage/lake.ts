import { Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";

export default [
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
    () => import("../history"),
  ),
  command(
    "restore <run>",
    "Put the lake back as an earlier run left it, as a new run",
    [flag.lake()],
    () => import("../restore"),
  ),
  command(
    "forget <file...>",
    "Take files' rows out of bronze and all that follows, as a new run",
    [
      new Option("--project-dir <dir>", "the project's folder (default: this one, else the lake's)"),
      new Option("--landing <dir>", "your files (default: the folder that the lake remembers)"),
      flag.lake(),
      new Option("--engine <name>", "what runs the models").choices(["duckdb", "spark"]),
      new Option("--spark-url <url>", "a Spark Connect server, as sc://host:port").implies({
        engine: "spark",
      }),
      flag.memoryLimit(),
      ...flag.compilation(),
      flag.toggle("--dry-run", "show what would be done, and write nothing"),
      flag.toggle("--json", "print the summary as JSON"),
    ],
    () => import("../forget"),
  ),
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
    () => import("../vacuum"),
  ),
];
