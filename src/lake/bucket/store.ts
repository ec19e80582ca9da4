// Reads a lake in a bucket. Manifests and logs are fetched as they are asked for and kept for one command; data files
// are fetched when an engine on this machine needs them, and kept in the cache.
import { basename, dirname, join, relative, sep } from "node:path";
import type { DataFile } from "../../engines/engine";
import type { BucketAddress } from "../address";
import { mirrorOf, slug } from "../cache-folder";
import { formatActions, parseActions } from "../delta/actions";
import { isInside } from "../delta/paths";
import { Layout } from "../layout";
import { once } from "../once";
import { type AttemptedManifest, lastVersion, runIds, wholeManifest } from "../runs";
import { runWithoutManifest } from "../salvage";
import { stagedAs } from "../staging";
import type { Store, Writer } from "../store";
import { type Attempt, attemptNamed, parseAttempt, pathOfAttempt, type StagedCommit } from "./attempts";
import { Bucket } from "./bucket";
import { Cache } from "./cache";
import { each } from "./limit";
import type { Entry } from "./service";
import { BucketWriter, OLDEST } from "./writer";

/** A folder's files, and with no entry its folders. */
type Listing = Map<string, Entry | undefined>;

export class BucketStore implements Store {
  readonly location: string;
  readonly layout: Layout;
  readonly isRemote = true;
  /** The latest run's commits, if they have not all reached their logs. */
  unfinished: StagedCommit[] = [];
  private readonly texts = new Map<string, string | undefined>();
  private readonly listings = new Map<string, Listing>();
  private readonly walks = new Map<string, Promise<Map<string, Entry>>>();
  private readonly fetching = new Map<string, Promise<void>>();
  /** While `load` is calling its work: what that has asked for in vain. A folder has a separator at its end. */
  private missed?: Set<string>;

  private constructor(
    readonly bucket: Bucket,
    readonly cache: Cache,
  ) {
    this.location = bucket.address.url;
    this.layout = new Layout(mirrorOf(this.location));
  }

  static async open(address: BucketAddress): Promise<BucketStore> {
    const store = new BucketStore(await Bucket.open(address), Cache.open());
    await store.refresh();
    return store;
  }

  keyOf(path: string): string {
    return relative(this.layout.root, path).replaceAll(sep, "/");
  }

  prefixOf(folder: string): string {
    return folder === this.layout.root ? "" : `${this.keyOf(folder)}/`;
  }

  show(path: string): string {
    return this.bucket.urlOf(this.keyOf(path));
  }

  read(path: string): string | undefined {
    if (dirname(path) === this.layout.staged) return this.stagedText(basename(path));
    if (!this.texts.has(path)) this.miss(path);
    return this.texts.get(path);
  }

  list(folder: string): string[] {
    return [...(this.listingOf(folder)?.keys() ?? [])];
  }

  stamp(path: string): string | undefined {
    return this.listingOf(dirname(path))?.get(basename(path))?.etag;
  }

  async load<T>(work: () => T, likely: string[] = []): Promise<T> {
    for (let wanted = likely.filter((path) => !this.texts.has(path)); ;) {
      await each(wanted, (path) => this.fetch(path));
      const missed = (this.missed = new Set<string>());
      try {
        const result = work();
        if (missed.size === 0) return result;
      } catch (error) {
        if (missed.size === 0) throw error;
      } finally {
        this.missed = undefined;
      }
      wanted = [...missed];
    }
  }

  async walk(folder: string): Promise<Map<string, number>> {
    return new Map(Array.from(await this.entriesBelow(folder), ([path, { size }]) => [path, size]));
  }

  /** The bucket is asked even about a file in the cache, since the next machine will need it from there. */
  async reach(tableFolder: string, files: DataFile[]): Promise<DataFile[]> {
    if (files.length === 0) return files;
    const present = await this.entriesBelow(tableFolder);
    return files.flatMap((file) => {
      const entry = present.get(file.path);
      return entry ? { ...file, remote: this.remote({ key: entry.key, size: entry.size }, file.path) } : [];
    });
  }

  async reachForeign(tableFolder: string, paths: string[]): Promise<Pick<DataFile, "path" | "remote">[]> {
    const present = await this.entriesBelow(tableFolder);
    return paths.map((original) => {
      const entry = present.get(original);
      if (!entry) throw new Error(`${this.show(original)} is gone`);
      const path = join(this.layout.own, "foreign", slug(entry.key, entry.etag), basename(original));
      return { path, remote: this.remote(entry, path) };
    });
  }

  lock(): Promise<Writer> {
    return BucketWriter.open(this);
  }

  /** How an engine reaches an object whose local copy belongs at `path`. */
  remote(entry: Pick<Entry, "key" | "size">, path: string): NonNullable<DataFile["remote"]> {
    return {
      url: this.bucket.urlOf(entry.key),
      fetch: () => this.cache.fetch(path, entry.size, (draft) => this.bucket.download(entry, draft)),
    };
  }

  /** Learns which run is the latest. A run that is published, and a vacuum, meanwhile make it start again. */
  async refresh(): Promise<void> {
    const { layout } = this;
    for (let tries = 1; ; tries++) {
      const before = new Map(this.listings.get(layout.runs));
      await this.listRuns();
      for (const path of this.texts.keys()) {
        const etag = dirname(path) === layout.runs ? before.get(basename(path))?.etag : undefined;
        if (!etag || etag !== this.stamp(path)) this.texts.delete(path);
      }
      this.forgetListings();
      const runId = runIds(this).at(-1);
      // In this order, commits that are no longer staged are sure to be in their logs.
      await this.fetch(layout.staged + sep);
      this.unfinished = [];
      if (runId === undefined) return;

      const latest: AttemptedManifest | undefined = await this.load(() => wholeManifest(this, runId));
      const own = this.attempts().find((each) => each.runId === runId && each.attempt === latest?.attempt);
      if (own) this.unfinished = parseAttempt(await this.bucket.text(this.keyOf(pathOfAttempt(layout, own))));
      else this.unfinished = await this.stagedOnDisk(latest);
      const isGone = this.texts.get(layout.manifest(runId)) === undefined;
      const isBehind = latest && (await this.load(() => runWithoutManifest(this, latest)));
      if (!(isGone || isBehind) || tries === 3) return;
    }
  }

  /** Lists the manifests afresh. Returns the oldest run that has not been vacuumed, and the latest. */
  async listRuns(): Promise<{ oldest: number; latest: number }> {
    const listing = await this.listed(this.layout.runs);
    const marks = [...listing.keys()].filter((file) => file.endsWith(OLDEST));
    const oldest = Math.max(0, ...marks.map((file) => parseInt(file, 10)));
    for (const file of listing.keys()) if (parseInt(file, 10) < oldest) listing.delete(file);
    for (const path of this.texts.keys())
      if (dirname(path) === this.layout.runs && !listing.has(basename(path))) this.texts.delete(path);
    this.listings.set(this.layout.runs, listing);
    return { oldest, latest: runIds(this).at(-1) ?? 0 };
  }

  /** As of the last refresh. */
  attempts(): Attempt[] {
    return this.list(this.layout.staged).flatMap((file) => attemptNamed(file) ?? []);
  }

  /** Notes what this process has written. */
  wrote(path: string, text?: string): void {
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, text);
    this.forgetListings();
  }

  forgetListings(): void {
    this.walks.clear();
  }

  /** A lake that was copied from a disk may have come with the staged commits of a run that died there. */
  private async stagedOnDisk(latest: AttemptedManifest | undefined): Promise<StagedCommit[]> {
    const commits: StagedCommit[] = [];
    for (const file of this.list(this.layout.staged)) {
      const commit = stagedAs(file);
      if (!commit || !latest || latest.attempt || commit.version !== lastVersion(latest, commit.table))
        continue;
      const text = await this.bucket.text(this.keyOf(join(this.layout.staged, file)));
      if (text) commits.push({ ...commit, actions: parseActions(text) });
    }
    return commits;
  }

  private stagedText(file: string): string | undefined {
    const wanted = stagedAs(file);
    const commit = this.unfinished.find(
      ({ table, version }) => table === wanted?.table && version === wanted.version,
    );
    return commit && formatActions(commit.actions);
  }

  /** A folder that the listing above it does not have needs no request. */
  private listingOf(folder: string): Listing | undefined {
    const known = this.listings.get(folder);
    if (known) return known;
    for (let inner = folder; isInside(this.layout.root, inner); inner = dirname(inner)) {
      const above = this.listings.get(dirname(inner));
      if (!above) continue;
      if (!above.has(basename(inner)) || above.get(basename(inner))) return undefined;
      break;
    }
    this.miss(folder + sep);
    return undefined;
  }

  private miss(path: string): void {
    if (!this.missed) throw new Error(`${this.show(path)} was read before it was loaded.`);
    this.missed.add(path);
  }

  private async fetch(path: string): Promise<void> {
    await once(this.fetching, path, async () => {
      if (path.endsWith(sep)) this.listings.set(path.slice(0, -1), await this.listed(path.slice(0, -1)));
      else
        this.texts.set(path, this.isUnlistedRun(path) ? undefined : await this.bucket.text(this.keyOf(path)));
    });
    this.fetching.delete(path);
  }

  private isUnlistedRun(path: string): boolean {
    return dirname(path) === this.layout.runs && !this.listings.get(this.layout.runs)?.has(basename(path));
  }

  private async listed(folder: string): Promise<Listing> {
    const prefix = this.prefixOf(folder);
    const { objects, folders } = await this.bucket.list(prefix, { shallow: true });
    const listing: Listing = new Map(objects.map((entry) => [entry.key.slice(prefix.length), entry]));
    for (const below of folders) listing.set(below.slice(prefix.length, -1), undefined);
    // Keys such as `a//b` and `a/../b` are legal, and are no part of a lake.
    for (const name of ["", ".", ".."]) listing.delete(name);
    return listing;
  }

  private entriesBelow(folder: string): Promise<Map<string, Entry>> {
    return once(this.walks, folder, async () => {
      const { objects } = await this.bucket.list(this.prefixOf(folder));
      const entries = objects.map((entry) => [join(this.layout.root, entry.key), entry] as const);
      return new Map(entries.filter(([path, { key }]) => this.keyOf(path) === key));
    });
  }
}
