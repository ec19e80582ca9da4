import { Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";

export default [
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
    () => import("../query"),
  ),
];
