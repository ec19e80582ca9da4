import { Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";
import { junit } from "./run";

export default [
  command(
    "compile [project-dir]",
    "Compile the project, and list its actions",
    [
      flag.toggle("--json", "print Dataform's compiled graph"),
      flag.toggle("--dot", "print the graph for Graphviz").conflicts(["json", "sql"]),
      flag.toggle("--watch", "compile again whenever the project changes"),
      new Option("--sql <action>", "print one action's SQL"),
      new Option("--engine <name>", "the engine to compile for").choices(["duckdb", "spark"]),
      flag.toggle("--quiet", "print only the counts"),
      ...flag.compilation(),
      ...flag.refused(
        "is done by dataform run --dry-run here",
        "--output-actions",
        "--output-tags",
        "--output-include-deps",
        "--output-include-dependents",
      ),
    ],
    () => import("../compile"),
  ),
  command(
    "test [project-dir]",
    "Run the project's unit tests on DuckDB",
    [flag.toggle("--json", "print the results as JSON"), junit(), flag.tags(), ...flag.compilation()],
    () => import("../test"),
  ),
  command(
    "format [project-dir]",
    "Lay out the project's SQLX and JavaScript files as Dataform does",
    [
      new Option("--actions <pattern...>", "only these files, such as definitions/**/*.sqlx"),
      flag.toggle("--ignore-js-files", "only SQLX files"),
      flag.toggle("--check", "change nothing, and fail if any file would change"),
    ],
    () => import("../format"),
  ),
];
