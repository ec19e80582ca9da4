import * as flag from "../flags";
import { command } from "./command";

export default [
  command(
    "init [dir]",
    "Write a working copy of Decant's project, to make your own",
    flag.refused("is for BigQuery", "--iceberg"),
    () => import("../init"),
  ),
];
