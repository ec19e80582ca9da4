import { gzipSync } from "node:zlib";
import type { Files } from "./write";

const BLOCK = 512;

/** Files as npm packs them: a gzipped POSIX tar, below `package/`. The same files give the same bytes. */
export function npmTarball(files: Files): Buffer {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const bytes = Buffer.from(content);
    return [header(`package/${path}`, bytes.length), bytes, Buffer.alloc(-bytes.length & (BLOCK - 1))];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]));
}

function header(path: string, size: number): Buffer {
  const block = Buffer.alloc(BLOCK);
  const octal = (value: number, at: number, length: number): void =>
    void block.write(value.toString(8).padStart(length - 1, "0"), at);
  const slash = path.lastIndexOf("/");
  block.write(path.slice(slash + 1), 0, 100);
  octal(0o644, 100, 8);
  octal(0, 108, 8);
  octal(0, 116, 8);
  octal(size, 124, 12);
  octal(0, 136, 12);
  block.write("0", 156);
  block.write("ustar\u000000", 257);
  block.write(path.slice(0, slash), 345, 155);
  // The checksum counts its own field as spaces.
  const checksum = block.fill(" ", 148, 156).reduce((sum, byte) => sum + byte, 0);
  octal(checksum, 148, 8);
  return block;
}
