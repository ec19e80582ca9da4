// One file on the web. It is downloaded when the server cannot say that it is the one seen before.
import { createHash } from "node:crypto";
import { open, rename, rm } from "node:fs/promises";
import { DecantError } from "../../errors";
import { wholeAddress } from "../../lake/address";
import type { Cache } from "../../lake/bucket/cache";
import { slug } from "../../lake/cache-folder";
import type { RemoteFile } from "./file";
import { withProgress } from "./progress";
import { basic, request } from "./request";

/** The headers, or their like, that ask a server whether a version still stands. */
export type Validators = Record<string, string>;

/** A version that has been downloaded. Its stamp is its content's SHA-256. */
export interface Sight extends Omit<RemoteFile, "download"> {
  /** Of what was asked for, as one shown address stands for any query. */
  subject: string;
  validators: Validators;
}

export interface WebSource {
  shown: string;
  subject: string;
  /** Calls `save` with the file, unless the version that `validators` describe still stands. */
  get<T>(
    validators: Validators,
    save: (response: Response, about: { name: string; validators: Validators }) => Promise<T>,
  ): Promise<T | undefined>;
}

export async function lookAt(
  source: WebSource,
  before: Sight | undefined,
  cache: Cache,
  pathOf: (sight: Sight) => string,
): Promise<{ sight: Sight; file: RemoteFile }> {
  const { shown, subject } = source;
  const known = before?.subject === subject ? before : undefined;
  const fresh = await source.get(known?.validators ?? {}, async (response, about): Promise<Sight> => {
    const draft = cache.newPath();
    try {
      const total = Number(response.headers.get("content-length")) || undefined;
      const content = await withProgress(shown, total, (onBytes) => save(response, draft, onBytes));
      const said = Date.parse(response.headers.get("last-modified") ?? "");
      const modified = known?.stamp === content.stamp ? known.modified : said || Date.now();
      const sight = { ...about, ...content, modified, subject };
      await cache.fetch(pathOf(sight), sight.size, (path) => rename(draft, path));
      return sight;
    } finally {
      await rm(draft, { force: true });
    }
  });
  const sight = fresh ?? known;
  if (!sight) throw new DecantError(`${shown} sent no file.`, "Check the address.");

  const download: RemoteFile["download"] = async (path, onBytes) => {
    const again = await source.get({}, (response) => save(response, path, onBytes));
    if (again?.stamp === sight.stamp) return;
    throw new DecantError(
      `${shown} has changed since its server said that it had not.`,
      "Run again. If this lasts, remove _decant/cache from the lake, and empty DECANT_CACHE.",
    );
  };
  return { sight, file: { ...sight, download } };
}

async function save(
  response: Response,
  path: string,
  onBytes: (count: number) => void,
): Promise<Pick<Sight, "size" | "stamp">> {
  const [file, hash] = [await open(path, "w"), createHash("sha256")];
  let size = 0;
  try {
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      await file.appendFile(chunk);
      hash.update(chunk);
      size += chunk.length;
      onBytes(chunk.length);
    }
    await file.datasync();
  } finally {
    await file.close();
  }
  return { size, stamp: hash.digest("hex") };
}

/** The parts of a signed address, which are new each time that one is issued for the same file. */
const SIGNATURE = /^(x-(amz|goog)-.*|sig|signature|expires|se|st|sk\w+|token|policy|key-pair-id)$/i;

export function httpsSource(shown: string): WebSource {
  const url = new URL(wholeAddress(shown));
  const { username, password } = url;
  const authorization = username || password ? basic(decoded(username), decoded(password)) : undefined;
  return {
    shown,
    subject: slug(shown, ...[...url.searchParams].filter(([name]) => !SIGNATURE.test(name)).flat()),
    get: (headers, saveAs) =>
      request(url, { shown, authorization, headers }, async (response) => {
        const [name, validators] = [nameOf(url, response), validatorsOf(response.headers)];
        const isPage =
          /^text\/html/.test(response.headers.get("content-type") ?? "") && !/\.(html?|xls)$/i.test(name);
        const isSame = "if-none-match" in headers && headers["if-none-match"] === validators["if-none-match"];
        if (response.status === 200 && !isPage && !isSame) return saveAs(response, { name, validators });
        await response.body?.cancel();
        if (response.status === 304 || (response.status === 200 && isSame)) return undefined;
        throw new DecantError(
          response.status === 200
            ? `${shown} is a web page, and no data file.`
            : `${shown} answered ${response.status}.`,
          [401, 403].includes(response.status)
            ? "Give a signed address that has not expired, or https://USER:PASSWORD@host/…"
            : "Give the address from which a browser would download the file itself.",
        );
      }),
  };
}

function validatorsOf(headers: Headers): Validators {
  const [etag, modified] = [headers.get("etag"), headers.get("last-modified")];
  if (etag) return { "if-none-match": etag };
  // A time has only seconds, so a file that was written just now may change again under the same one.
  const isSettled = modified && Date.parse(headers.get("date") ?? "") - Date.parse(modified) > 1000;
  return isSettled ? { "if-modified-since": modified } : {};
}

/** The address's own last part if it has an extension, and else the name that the server gives. */
function nameOf(url: URL, response: Response): string {
  const last = (path: string): string => decoded(path).split(/[/\\]/).at(-1) ?? "";
  const disposition = response.headers.get("content-disposition") ?? "";
  const given = /filename\*=UTF-8''([^;]+)/i.exec(disposition) ?? /filename="?([^";]+)/i.exec(disposition);
  const names = [url.pathname, given?.[1] ?? "", new URL(response.url).pathname].map(last);
  return names.find((name) => /.\.(?!php$|aspx?$|jsp$|cgi$)\w+$/i.test(name)) ?? (names[0] || "download");
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
