import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { isAddress } from "../../lake/address";
import { LandingMemory, type Facts } from "./memory";
import { walk, type DiskFile } from "./walk";

export interface LandingOptions {
  /** The lake's folder or address. It keeps what is known of remote files, for other machines. */
  lake?: string;
  /** Where to remember hashes from one run to the next. Without it, nothing is written. */
  cacheFile?: string;
  exclude?: string[];
  /** Whether a file is sure to be read. Remote ones are then fetched side by side. */
  isWanted?: (name: string) => boolean;
  warn?: (message: string) => void;
}

export interface OpenLanding {
  files: DiskFile[];
  memory: { recall(file: DiskFile): Facts; save(): void | Promise<void> };
}

/** The files of a folder, or of an address. */
export async function openLanding(landing: string, options: LandingOptions): Promise<OpenLanding> {
  if (isAddress(landing)) return (await import("../remote/landing")).openRemoteLanding(landing, options);
  const files = walk(resolve(landing), options.exclude ?? [], options.warn);
  return { files, memory: new LandingMemory(options.cacheFile) };
}

/** The same text for every way of naming one landing. */
export function realLanding(landing: string): string {
  return isAddress(landing) ? landing : realpathSync(landing);
}
