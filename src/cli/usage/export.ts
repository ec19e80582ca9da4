import { Option } from "commander";
import { FORMATS } from "../../export/destination";
import * as flag from "../flags";
import { command } from "./command";

/** For `run`. */
export const exporting = (): Option[] => [
  new Option("--export <dir-or-url>", "then keep a folder or a postgres:// database up to date with gold"),
  new Option("--export-format <format>", "for a folder (default: csv)").choices(FORMATS),
];

export default [
  command(
    "export [project-dir]",
    "Write the gold tables and views as files, or to PostgreSQL",
    [
      new Option("--out <dir>", "the folder to write to"),
      new Option("--format <format>", "a file for each table, or one workbook or database")
        .choices(FORMATS)
        .default("csv"),
      new Option("--to <url>", "a database, as postgres://user@host/database").conflicts(["out", "format"]),
      flag.toggle("--full-refresh", "with --to, send even the tables that have not changed").conflicts("out"),
      flag.toggle("--take-over", "with --to, replace tables that another lake exported").conflicts("out"),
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
