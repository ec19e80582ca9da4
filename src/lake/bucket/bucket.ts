// The objects below one prefix of a bucket. Any request may be lost, delayed or delivered twice, so each is safe to
// repeat, and is repeated here: the SDKs would not repeat one whose answer breaks off, nor give up on one that hangs.
import { open, readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, DecantError, messageOf } from "../../errors";
import { withoutSecrets } from "../../secrets";
import type { BucketAddress } from "../address";
import { each, limit } from "./limit";
import type { Entry, Failure, Range, Service } from "./service";

/** S3 takes up to 10,000 parts of 5 MiB or more; Azure up to 50,000 of at most 4,000 MiB. */
const PART_BYTES = 8 * 2 ** 20;
const MOST_PARTS = 10_000;
/** What S3 copies in one request. */
const LARGEST_COPY = 5e9;
const REQUESTS_AT_ONCE = 32;
/** These bound the memory that transfers take. */
const PARTS_AT_ONCE = 8;
const SMALL_BYTES = 2 ** 20;

const TRIES = 8;
/** Until the service has answered once, a failure is more likely a wrong endpoint than a passing fault. */
const FIRST_TRIES = 4;
/** Each later try waits twice as long, so that a slow line is not taken for a dead one. */
const PATIENCE_MS = 30_000;
const NETWORK =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|REQUEST_SEND_ERROR|ERR_STREAM_PREMATURE_CLOSE|TimeoutError|AbortError)$|^aborted$|^Data corruption failure/;

export class BucketError extends DecantError {
  constructor(
    readonly kind: Failure["kind"],
    message: string,
    nextStep?: string,
  ) {
    super(message, nextStep);
  }
}

const is = (kind: Failure["kind"], error: unknown): boolean =>
  error instanceof BucketError && error.kind === kind;

/** Keys are relative to the address. */
export class Bucket {
  private readonly requests = limit(REQUESTS_AT_ONCE);
  private readonly parts = limit(PARTS_AT_ONCE);
  private hasAnswered = false;

  private constructor(
    readonly address: BucketAddress,
    private readonly service: Service,
  ) {}

  static async open(address: BucketAddress): Promise<Bucket> {
    const open =
      address.service === "s3" ? (await import("./s3")).openS3 : (await import("./azure")).openAzure;
    return new Bucket(address, await open(address));
  }

  urlOf(key: string): string {
    return key ? `${this.address.url}/${key}` : this.address.url;
  }

  /** @param prefix Empty, or with a slash at its end. */
  async list(
    prefix: string,
    { shallow = false, markers = false } = {},
  ): Promise<{ objects: Entry[]; folders: string[] }> {
    const { length } = this.address.prefix;
    const [objects, folders] = [new Map<string, Entry>(), new Set<string>()];
    let token: string | undefined;
    do {
      const page = await this.send("list", prefix, (whole, signal) =>
        this.service.page(whole, { shallow, token }, signal),
      );
      // A console shows an empty folder by an object whose key ends in a slash.
      for (const entry of page.objects.filter(({ key }) => markers || !key.endsWith("/")))
        objects.set(entry.key, { ...entry, key: entry.key.slice(length) });
      for (const folder of page.folders) folders.add(folder.slice(length));
      token = page.next;
    } while (token);
    return { objects: [...objects.values()], folders: [...folders] };
  }

  /** Nothing, if there is no such object. */
  async text(key: string): Promise<string | undefined> {
    try {
      return (
        await this.send("read", key, (whole, signal) => this.service.get(whole, undefined, signal))
      ).toString();
    } catch (error) {
      if (is("absent", error)) return undefined;
      throw error;
    }
  }

  async range(key: string, range: Range): Promise<Buffer> {
    const bytes = await this.send("read", key, (whole, signal) => this.service.get(whole, range, signal));
    if (bytes.length === range.end - range.start) return bytes;
    throw new BucketError(
      "other",
      `${this.urlOf(key)} is not of the size that was listed for it.`,
      "Try again.",
    );
  }

  /** With `etag`, it fails rather than join the parts of two versions. */
  async download(
    { key, size, etag }: Pick<Entry, "key" | "size"> & { etag?: string },
    path: string,
    onBytes?: (count: number) => void,
  ): Promise<void> {
    const file = await open(path, "w");
    try {
      await this.inParts(size, async (start, end) => {
        const bytes = await this.range(key, { start, end, etag });
        for (let done = 0; done < bytes.length;)
          done += (await file.write(bytes, done, undefined, start + done)).bytesWritten;
        onBytes?.(bytes.length);
      });
      await file.datasync();
    } finally {
      await file.close();
    }
  }

  put(key: string, body: Buffer | string): Promise<void> {
    const bytes = typeof body === "string" ? Buffer.from(body) : body;
    return this.send("write", key, (whole, signal) =>
      this.service.put(whole, bytes, { ifAbsent: false }, signal),
    );
  }

  /** False if the key is taken, if only by an earlier try at this very call. */
  async putIfAbsent(key: string, text: string): Promise<boolean> {
    try {
      await this.send("write", key, (whole, signal) =>
        this.service.put(whole, Buffer.from(text), { ifAbsent: true }, signal),
      );
      return true;
    } catch (error) {
      if (is("condition", error)) return false;
      throw error;
    }
  }

  /** Whether the object now holds `text`. It is never written over. */
  async create(key: string, text: string): Promise<boolean> {
    return (await this.putIfAbsent(key, text)) || (await this.text(key)) === text;
  }

  /** The key must be one that nobody else writes. */
  async upload(path: string, size: number, key: string): Promise<void> {
    if (size <= PART_BYTES) return this.inTurn(size, async () => this.put(key, await readFile(path)));
    const file = await open(path);
    try {
      const upload = await this.send("write", key, (whole, signal) => this.service.multipart(whole, signal));
      try {
        await this.inParts(size, async (start, end, index) => {
          const { buffer, bytesRead } = await file.read(
            Buffer.allocUnsafe(end - start),
            0,
            end - start,
            start,
          );
          if (bytesRead < buffer.length)
            throw new DecantError(`${path} changed while it was being uploaded.`, "Try again.");
          await this.send("write", key, (_, signal) => upload.put(index, buffer, signal));
        });
        await this.send("write", key, (_, signal) => upload.complete(signal));
      } catch (error) {
        // S3 forgets an upload once it is complete, and says so to a request that comes twice.
        const isWhole = (entry: Entry): boolean => entry.key === key && entry.size === size;
        if (is("absent", error) && (await this.list(key)).objects.some(isWhole)) return;
        await upload.abort(AbortSignal.timeout(PATIENCE_MS)).catch(() => undefined);
        throw error;
      }
    } finally {
      await file.close();
    }
  }

  canCopy(size: number): boolean {
    return this.service.copy !== undefined && size <= LARGEST_COPY;
  }

  /** Within the service. */
  copy(from: string, key: string): Promise<void> {
    const { service, address } = this;
    return this.send("write", key, async (whole, signal) => {
      if (!service.copy) throw new Error("it cannot copy an object");
      await service.copy(address.prefix + from, whole, signal);
    });
  }

  remove(keys: string[]): Promise<void> {
    return each(keys, (key) =>
      this.send("delete", key, (whole, signal) => this.service.remove(whole, signal)).catch(
        (error: unknown) => {
          if (!is("absent", error)) throw error;
        },
      ),
    );
  }

  private inParts(
    size: number,
    work: (start: number, end: number, index: number) => Promise<void>,
  ): Promise<void> {
    const step = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
    const indexes = Array.from({ length: Math.ceil(size / step) }, (_, index) => index);
    const part = (index: number) => work(index * step, Math.min(size, (index + 1) * step), index);
    return each(indexes, (index) => this.inTurn(size, () => part(index)), PARTS_AT_ONCE);
  }

  private inTurn(size: number, work: () => Promise<void>): Promise<void> {
    return size > SMALL_BYTES ? this.parts(work) : work();
  }

  private async send<T>(
    verb: string,
    key: string,
    request: (key: string, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    for (let tries = 1, stalls = 0; ; tries++) {
      const stop = new AbortController();
      try {
        const result = await this.requests(async () => {
          const timer = setTimeout(() => stop.abort(), PATIENCE_MS * 2 ** stalls);
          return request(this.address.prefix + key, stop.signal).finally(() => clearTimeout(timer));
        });
        this.hasAnswered = true;
        return result;
      } catch (error) {
        const failure = this.service.explain(error);
        const isCut = [failure.code, codeOf(error), messageOf(error)].some((word) =>
          NETWORK.test(word ?? ""),
        );
        if (failure.kind === "other" && (isCut || stop.signal.aborted)) failure.kind = "passing";
        if (stop.signal.aborted) stalls++;
        const isSpent = tries >= (this.hasAnswered ? TRIES : FIRST_TRIES) || stalls > 2;
        if (failure.kind !== "passing" || isSpent)
          throw this.reworded(`Could not ${verb} ${this.urlOf(key)}`, failure, error);
        await sleep(Math.min(5_000, 50 * 2 ** tries) * (0.5 + Math.random() / 2));
      }
    }
  }

  private reworded(what: string, { kind, code }: Failure, error: unknown): BucketError {
    const { bucket, service } = this.address;
    const cause = withoutSecrets(messageOf(error) || (codeOf(error) ?? code));
    const { credentialsHint } = this.service;
    switch (kind) {
      case "no bucket":
        return new BucketError(
          kind,
          `${what}: there is no ${service === "s3" ? "bucket" : "container"} called ${bucket}.`,
          "Create it, or check the address.",
        );
      case "no credentials":
        return new BucketError(kind, `${what}: no credentials were found (${cause}).`, credentialsHint);
      case "denied":
        return new BucketError(
          kind,
          `${what}: the credentials were refused (${code}).`,
          `Check that they are current, and may ${what.split(" ")[2]} there. ${credentialsHint}`,
        );
      case "absent":
        return new BucketError(kind, `${what}: it is gone.`, "Try again.");
      case "condition":
        return new BucketError(kind, `${what}: it changed meanwhile.`, "Try again.");
      case "passing":
        return new BucketError(
          kind,
          `${what}: ${cause}.`,
          "Check the network and the endpoint, and try again.",
        );
      default:
        return new BucketError(kind, `${what}: ${cause}.`);
    }
  }
}
