import { Parser } from "htmlparser2";
import { truncated } from "../fault";
import type { Bytes } from "../landing/content";
import { MAX_RECORD_LENGTH } from "../limits";
import { unreadable } from "./book";

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their prefix, which each writer chooses for itself. */
export interface XmlListener {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_DEPTH = 200;

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** An attribute that has a prefix, whatever that is. */
export function prefixed(attributes: Attributes, name: string): string | undefined {
  for (const key in attributes) if (local(key) === name) return attributes[key];
  return undefined;
}

/** XML Schema has two spellings of true, and writers have more. */
export function isTrue(flag: string | undefined): boolean {
  return /^\s*(1|true|on)\s*$/i.test(flag ?? "");
}

/** Streams a document past a listener. No DTD is read, so no entity can expand or name a file. */
export async function readXml(name: string, bytes: Bytes, listener: XmlListener): Promise<void> {
  let [depth, sinceTag, hasRoot] = [0, 0, false];
  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        if (++depth > MAX_DEPTH) throw unreadable(`${name} is over ${MAX_DEPTH} levels deep`);
        sinceTag = 0;
        hasRoot = true;
        listener.open?.(local(tag), attributes);
      },
      ontext: (text) => listener.text?.(text),
      onclosetag(tag) {
        depth--;
        listener.close?.(local(tag));
      },
    },
    { xmlMode: true },
  );
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let carried = "";
  for await (const chunk of bytes) {
    let text: string;
    try {
      text = carried + (decoder ??= decoderFor(chunk)).decode(chunk, { stream: true });
    } catch {
      throw unreadable(`${name} is not in the encoding that it states`);
    }
    // In XML, every line end is a line feed.
    carried = text.endsWith("\r") ? "\r" : "";
    if (text.includes("\r")) text = text.slice(0, text.length - carried.length).replace(/\r\n?/g, "\n");
    if ((sinceTag += text.length) > MAX_RECORD_LENGTH * 10)
      throw unreadable(`${name} has an endless element`);
    parser.write(text);
  }
  if (depth > 0 || !hasRoot) throw truncated(`${name} stops before its end`);
}

function decoderFor(head: Buffer): InstanceType<typeof TextDecoder> {
  const start = head.toString("latin1", 0, 200);
  const stated = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  const wide = /^(\xff\xfe|<\0)/.test(start) ? "utf-16le" : /^(\xfe\xff|\0<)/.test(start) && "utf-16be";
  return new TextDecoder(wide || (stated ?? "utf-8"), { fatal: true });
}
