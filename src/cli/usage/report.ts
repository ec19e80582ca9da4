import { Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";

export default [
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
    () => import("../report"),
  ),
  command(
    "lineage [table-or-column]",
    "Show what a table or a column is made from, back to the landing files, and what it feeds",
    [
      new Option("--format <format>", "how to print the graph")
        .choices(["text", "mermaid", "dot", "json"])
        .default("text"),
      flag.lake(),
      flag.asOf(),
      ...flag.compilation(),
    ],
    () => import("../lineage"),
  ),
];
