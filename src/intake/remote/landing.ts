// A landing in a bucket or on the web, shown as local files that are fetched when they are first read.
import { join } from "node:path";
import { DecantError } from "../../errors";
import { isBucketAddress, parseBucketAddress } from "../../lake/address";
import { Bucket } from "../../lake/bucket/bucket";
import { Cache } from "../../lake/bucket/cache";
import { each } from "../../lake/bucket/limit";
import { slug } from "../../lake/cache-folder";
import type { Facts } from "../landing/memory";
import type { LandingOptions, OpenLanding } from "../landing/open";
import { isIgnored, OTHER_FOLDERS, type DiskFile } from "../landing/walk";
import type { RemoteFile } from "./file";
import { kaggleSource } from "./kaggle";
import { notebookAt, notebookInLake } from "./notes";
import { withProgress } from "./progress";
import { httpsSource, lookAt, type Sight } from "./web";

export async function openRemoteLanding(landing: string, options: LandingOptions): Promise<OpenLanding> {
  const cache = Cache.open();
  const folder = join(cache.folder, "landings", slug(landing));
  // A key can be longer than a file's name may be, or differ from another only in letter case.
  const pathOf = ({ name, stamp }: Pick<RemoteFile, "name" | "stamp">): string =>
    join(folder, slug(name, stamp) + (/(\.\w{1,8}){1,2}$/.exec(name)?.[0] ?? ""));
  const { notes, save } = await notebookInLake(options.lake, landing);

  let remotes: RemoteFile[];
  let sight: Sight | undefined;
  if (isBucketAddress(landing)) remotes = await filesInBucket(landing, options);
  else {
    const source = landing.startsWith("kaggle:") ? kaggleSource(landing) : httpsSource(landing);
    const own = notebookAt(join(folder, "sight.json"));
    const found = await lookAt(source, own.notes.sight ?? notes.sight, cache, pathOf);
    [remotes, sight] = [[found.file], found.sight];
    await own.save({ sight });
  }

  const known = new Map(Object.entries(notes.facts ?? {}));
  const facts = new Map<DiskFile, Facts>();
  const due: { remote: RemoteFile; path: string }[] = [];
  for (const remote of remotes) {
    const [name, path, { size, stamp }] = [remote.name.normalize(), pathOf(remote), remote];
    const file = {
      name,
      path,
      stats: { size: BigInt(size), mtimeMs: BigInt(remote.modified) },
      fetch: () =>
        cache.fetch(path, size, (draft) =>
          withProgress(name, size, (onBytes) => remote.download(draft, onBytes)),
        ),
    };
    const before = known.get(name);
    const isKnown = before?.stamp === stamp && Object.keys(before.contents ?? {}).length > 0;
    facts.set(file, before?.stamp === stamp && before.contents ? before : { stamp, contents: {} });
    if (!isKnown && options.isWanted?.(name) && !cache.has(path, size)) due.push({ remote, path });
  }
  if (due.length > 1) {
    const total = due.reduce((sum, { remote }) => sum + remote.size, 0);
    await withProgress(`${due.length} files from ${landing}`, total, (onBytes) =>
      each(due, ({ remote, path }) =>
        cache.fetch(path, remote.size, (draft) => remote.download(draft, onBytes)),
      ),
    );
  }

  const saveAll = (): Promise<void> =>
    save({ sight, facts: Object.fromEntries(Array.from(facts, ([{ name }, each]) => [name, each])) });
  return {
    files: [...facts.keys()],
    memory: { recall: (file) => facts.get(file)!, save: () => (options.cacheFile ? saveAll() : undefined) },
  };
}

/** The same files that a walk would find in a folder of these objects. */
async function filesInBucket(landing: string, { exclude = [], warn }: LandingOptions): Promise<RemoteFile[]> {
  const bucket = await Bucket.open(parseBucketAddress(landing));
  const { objects } = await bucket.list("", { markers: true });
  if (objects.length === 0) {
    throw new DecantError(
      `There is nothing below ${landing}/.`,
      "Check --landing. It takes the prefix that the files are under, and not one file.",
    );
  }

  const passedOver = new Set(
    exclude.filter((url) => url.startsWith(`${landing}/`)).map((url) => `${url.slice(landing.length + 1)}/`),
  );
  const isPassedOver = (key: string): boolean => [...passedOver].some((prefix) => key.startsWith(prefix));
  for (const [mark, what] of OTHER_FOLDERS) {
    for (const { key } of objects) {
      const at = key.indexOf(`/${mark}/`);
      if (at < 0 || isPassedOver(key)) continue;
      passedOver.add(key.slice(0, at + 1));
      warn?.(`${key.slice(0, at)} is ${what}`);
    }
  }
  return objects
    .filter(({ key }) => key && !key.endsWith("/") && !key.split("/").some(isIgnored) && !isPassedOver(key))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map((entry) => ({
      name: entry.key,
      size: entry.size,
      modified: entry.modified,
      stamp: `${entry.size}:${entry.etag || entry.modified}`,
      download: (path, onBytes) => bucket.download(entry, path, onBytes),
    }));
}
