import { createHash } from "node:crypto";
import { open } from "node:fs/promises";
import { pipeline } from "node:stream";
import { codeOf } from "../../errors";
import { EXPORT_AGAIN, FileFault } from "../fault";
import { checkExpansion } from "./expansion";

export type Bytes = AsyncIterable<Buffer>;

/**
 * A file's bytes. The next chunk is read while the caller works on this one. Two buffers take turns, so a
 * caller that keeps a chunk past the next step must copy it.
 */
export async function* readChunks(path: string, chunkSize: number): AsyncGenerator<Buffer> {
  const file = await open(path);
  let spare = Buffer.allocUnsafeSlow(chunkSize);
  let reading = file.read(Buffer.allocUnsafeSlow(chunkSize), 0, chunkSize);
  try {
    for (;;) {
      const { buffer, bytesRead } = await reading;
      if (bytesRead === 0) return;
      reading = file.read(spare, 0, chunkSize);
      reading.catch(() => undefined);
      spare = buffer;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

export async function readHead(path: string, length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The bytes as they are or, if they turn out to be gzip, unpacked. */
export async function* unpacked(bytes: Bytes, packedSize: number): AsyncGenerator<Buffer> {
  const iterator = bytes[Symbol.asyncIterator]();
  const rest = { [Symbol.asyncIterator]: () => iterator };
  try {
    const first = await iterator.next();
    if (first.done) return;
    if (isGzip(first.value)) return yield* gunzip(first.value, rest, packedSize);
    yield first.value;
    yield* rest;
  } finally {
    await iterator.return?.();
  }
}

async function* gunzip(first: Buffer, rest: Bytes, packedSize: number): AsyncGenerator<Buffer> {
  const { createGunzip } = await import("node:zlib");
  async function* copies(): AsyncGenerator<Buffer> {
    yield Buffer.from(first);
    for await (const chunk of rest) yield Buffer.from(chunk);
  }
  let size = 0;
  try {
    // A failure at any stage destroys the last one, and so reaches this loop.
    for await (const chunk of pipeline(copies(), createGunzip({ chunkSize: 2 ** 18 }), () => {}) as Bytes) {
      checkExpansion(packedSize, (size += chunk.length));
      yield chunk;
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith("Z_")) throw error;
    throw new FileFault("is truncated or damaged: its gzip stream does not end properly.", EXPORT_AGAIN);
  }
}

export interface Content {
  /** SHA-256 of the unpacked bytes, so that a file and its archived copy are one content. */
  hash: string;
  size: number;
}

export async function measure(bytes: Bytes): Promise<Content> {
  const hash = createHash("sha256");
  let size = 0;
  for await (const chunk of bytes) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { hash: hash.digest("hex"), size };
}
