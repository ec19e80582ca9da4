import { Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";

export default [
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
    () => import("../export"),
  ),
];
