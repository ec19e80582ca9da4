import * as flag from "../flags";
import { command } from "./command";

export default [
  command(
    "upgrade [dir]",
    "Bring a project's copy of Decant's includes up to date, keeping files that you edited",
    [flag.toggle("--dry-run", "list the files that would change")],
    () => import("../upgrade"),
  ),
];
