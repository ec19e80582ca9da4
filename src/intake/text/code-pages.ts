// Node decodes the encodings of the web. iconv-lite adds those of DOS and the Mac, and the East Asian ones in full.
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";

const iconv = (): typeof Iconv => createRequire(import.meta.url)("iconv-lite") as typeof Iconv;

/** Names that people and other tools use, and that neither library knows or gives its standard name. */
const ALIASES: Record<string, string> = {
  cp932: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
  cp874: "windows-874",
  cp65001: "utf-8",
  "utf-8-sig": "utf-8",
  cp10000: "macintosh",
  "mac-roman": "macintosh",
  "mac-latin2": "maccenteuro",
  shift_jis_2004: "shift_jis",
  euc_jis_2004: "euc-jp",
  big5hkscs: "big5",
};

/** Node's tables for these lack characters that Windows writes, such as most of the Korean syllables. */
const FULLER: Record<string, string> = {
  shift_jis: "cp932",
  "euc-jp": "eucjp",
  "euc-kr": "cp949",
  gbk: "gb18030",
  big5: "big5hkscs",
};

function webName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The one name by which Decant knows an encoding. Nothing, if it cannot decode it. */
export function encodingName(label: string): string | undefined {
  const lower = label.trim().toLowerCase();
  const name = ALIASES[lower] ?? lower;
  // iconv-lite also has codecs that are no code page.
  const isCodePage = !/^(utf|ucs|cesu|unicode|base64|hex|binary|_)/.test(name);
  return webName(name) ?? (isCodePage && iconv().encodingExists(name) ? name : undefined);
}

/** Decodes a stream of bytes. What is not valid becomes U+FFFD. */
export function codePageDecoder(name: string): (bytes: Buffer, last: boolean) => string {
  if (!FULLER[name] && webName(name)) {
    const decoder = new TextDecoder(name);
    return (bytes, last) => decoder.decode(bytes, { stream: !last });
  }
  const decoder = iconv().getDecoder((FULLER[name] ?? name) as Iconv.Encoding);
  return (bytes, last) => decoder.write(bytes) + (last ? (decoder.end() ?? "") : "");
}
