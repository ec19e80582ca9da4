// One run's scratch in the bucket, for a cluster that shares no folder with this machine.
import { randomBytes } from "node:crypto";
import { stat } from "node:fs/promises";
import { basename, relative } from "node:path";
import type { ClusterStorage, DataFile } from "../../engines/engine";
import type { Layout } from "../layout";
import type { BucketStore } from "./store";

export class Exchange implements ClusterStorage {
  readonly location: string;
  private readonly prefix: string;
  private folders = 0;

  constructor(
    private readonly store: BucketStore,
    runId: number,
  ) {
    this.location = store.location;
    this.prefix = `${store.prefixOf(store.layout.scratch)}${runId}-${randomBytes(4).toString("hex")}/`;
  }

  /** The run that a scratch object was for. Until that is published, its writer may be alive and need it. */
  static runOf(layout: Layout, path: string): number {
    return parseInt(relative(layout.scratch, path), 10);
  }

  async share(path: string, name: string): Promise<string> {
    const url = `${this.newFolder()}/${name}`;
    await this.store.bucket.upload(path, (await stat(path)).size, this.keyOf(url));
    return url;
  }

  newFolder(): string {
    return this.store.bucket.urlOf(`${this.prefix}${++this.folders}`);
  }

  async list(folder: string): Promise<{ name: string; size: number }[]> {
    const prefix = `${this.keyOf(folder)}/`;
    const { objects } = await this.store.bucket.list(prefix);
    return objects.map(({ key, size }) => ({ name: key.slice(prefix.length), size }));
  }

  readRange(url: string, start: number, end: number): Promise<Buffer> {
    return this.store.bucket.range(this.keyOf(url), { start, end });
  }

  async adopt(url: string, size: number, path: string): Promise<NonNullable<DataFile["remote"]>> {
    const from = this.keyOf(url);
    const key =
      basename(from) === basename(path) ? from : this.keyOf(`${this.newFolder()}/${basename(path)}`);
    if (key !== from) await this.store.bucket.copy(from, key);
    return this.store.remote({ key, size }, path);
  }

  async clear(): Promise<void> {
    if (this.folders === 0) return;
    const { bucket } = this.store;
    await bucket.remove((await bucket.list(this.prefix, { markers: true })).objects.map(({ key }) => key));
  }

  private keyOf(url: string): string {
    return url.slice(this.location.length + 1);
  }
}
