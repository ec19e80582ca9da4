// What a lake needs of the place where it is kept: a disk (disk-store.ts), or S3 or Azure (bucket/).
import type { ClusterStorage, DataFile } from "../engines/engine";
import type { Commit } from "./delta/commit";
import type { Layout } from "./layout";
import type { Manifest } from "./manifest";
import type { VacuumPlan } from "./vacuum";

/** Files go by their paths in `layout`. For a bucket, those are the places of their local copies. */
export interface Store {
  /** The lake's folder, absolute, or its address. */
  readonly location: string;
  readonly layout: Layout;
  /** Whether each question costs a request. */
  readonly isRemote: boolean;
  /** A path as the user knows it. */
  show(path: string): string;

  /** These three answer at once. A remote store can do so only within `load`, or for what that has loaded. */
  read(path: string): string | undefined;
  list(folder: string): string[];
  /** Text that changes whenever the file does. */
  stamp(path: string): string | undefined;

  /**
   * Calls `work`, which must do nothing but read. A remote store fetches whatever that asks for and calls it again,
   * until it has asked for nothing new.
   * @param likely Files that `work` will probably read, and that can be fetched side by side.
   */
  load<T>(work: () => T, likely?: string[]): Promise<T>;
  /** The size of every file below a folder. */
  walk(folder: string): Promise<Map<string, number>>;
  /** Those of a table's files that are still there, each as an engine can reach it. */
  reach(tableFolder: string, files: DataFile[]): Promise<DataFile[]>;
  /** The same for files that another program wrote, and may write again under the same names. */
  reachForeign(tableFolder: string, paths: string[]): Promise<Pick<DataFile, "path" | "remote">[]>;

  /** Creates the lake if need be, and waits for nobody: it is refused if another writer is at work. */
  lock(): Promise<Writer>;
}

/** A lake that is held for writing. Always release it. */
export interface Writer {
  /** A local folder for unpublished files. */
  readonly scratch: string;
  /** Clears up after runs that died: what `latest` published is finished, and what never can be is undone. */
  settle(latest: Manifest | undefined): Promise<void>;
  /** For a cluster that shares no folder with this machine. A disk has none. */
  clusterStorage?(runId: number): ClusterStorage;

  /**
   * Makes all that the manifest names durable, and then creates the manifest: the commit point.
   * @param draft A free path in scratch.
   */
  publish(manifest: Manifest, commits: Commit[], draft: string): Promise<void>;
  /** Takes back what a `publish` that threw has left. */
  abandon(): Promise<void>;
  /** Puts the commits of a `publish` that returned into their tables' logs. */
  finish(commits: Commit[]): Promise<void>;
  /** Moves files from scratch into the lake, in order and each one whole, over any that are there. */
  place(moves: Map<string, string>): Promise<void>;
  vacuum(plan: VacuumPlan): Promise<void>;
  release(): Promise<void>;
}
