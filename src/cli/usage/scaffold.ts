import { InvalidArgumentError, Option } from "commander";
import * as flag from "../flags";
import { command } from "./command";

const domain = (usually: string): Option =>
  new Option("--domain <name>", `as in <name>_silver.orders; by default, ${usually}`).argParser((value) => {
    if (/^[a-z][a-z\d_]*$/.test(value)) return value;
    throw new InvalidArgumentError(
      "Use lower-case letters, digits and underscores, and start with a letter.",
    );
  });

export default [
  command(
    "init [dir]",
    "Write a project: from a folder of your files, bare, or as a copy of Decant's samples",
    [
      new Option("--from <folder>", "write contracts and typed, checked models for the files there"),
      domain("the project folder's name"),
      flag.toggle("--empty", "write a project with no models").conflicts("from"),
      flag.memoryLimit(),
      ...flag.refused("is for BigQuery", "--iceberg"),
    ],
    () => import("../init"),
  ),
  command(
    "add <file...>",
    "Write contracts and models for new files, or folders of them, in an existing project",
    [
      new Option("--project <dir>", "the project's folder").default("."),
      domain("the project's only one"),
      flag.lake(),
      flag.memoryLimit(),
    ],
    () => import("../add"),
  ),
];
