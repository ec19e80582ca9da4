import { resolve } from "node:path";
import { isProject } from "../compile/files";
import { HOME } from "../home";
import { isAddress, resolveLake } from "../lake/address";
import { notedProject } from "../lake/cache-folder";
import { Lake } from "../lake/lake";
import { Engines } from "../engines/engines";
import { printNotice } from "./output";

/** The folder named, else this one if it is a project, else the lake's project, else the one that Decant ships. */
export function projectFolder(named: string | undefined, lakeFolder = "lake"): string {
  if (named !== undefined || isProject(".")) return named ?? ".";
  const remembered = isAddress(lakeFolder)
    ? notedProject(resolveLake(lakeFolder))
    : new Lake(lakeFolder, new Engines().local).salvaged()?.project;
  if (remembered !== undefined) return resolve(lakeFolder, remembered);
  printNotice("This folder is no Dataform project, so Decant's own models are used.");
  return HOME;
}
