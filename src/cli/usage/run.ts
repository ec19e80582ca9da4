import { Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";

export default [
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
      flag.toggle("--prune", "drop the tables and views whose models are gone"),
      flag.toggle("--dry-run", "show what would be done, and write nothing"),
      ...flag.selection(),
      ...flag.compilation(),
      ...flag.execution(),
      new Option("--load-date <date>", "the dtload of new rows (default: today in UTC)").argParser(
        flag.isoDate,
      ),
      flag.toggle("--verbose", "list every table and every warning"),
      flag.toggle("--json", "print the summary as JSON"),
      flag.toggle("--watch", "run again whenever the files change and settle"),
      new Option("--settle <seconds>", "how long files must stand still, with --watch")
        .argParser(flag.positive)
        .default(2),
    ],
    () => import("../run"),
  ),
  command("setup-spark", "Install the Spark that --engine spark starts", [], () => import("../setup-spark")),
];
