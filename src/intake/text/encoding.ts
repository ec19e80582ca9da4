import { isAscii, isUtf8 } from "node:buffer";
import type { Contract } from "../contract";
import { FileFault } from "../fault";
import { readChunks } from "../landing/content";
import { likelyEncoding } from "./guess";

/** A name from `encodingName`, or `mixed`: UTF-8 with some Windows-1252 in it, as when two exports are joined. */
export type Encoding = string;

/** Thrown on meeting the first bytes that are not UTF-8, which may be far into a file. */
export class NotUtf8 extends Error {}

/** What a file's first bytes say. UTF-8 is a presumption, which reading the rest may overturn. */
export function presumedEncoding(head: Buffer, contract: Contract): Encoding {
  const start = head.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") {
    throw new FileFault("is in UTF-32, which is not supported.", "Save it as UTF-8.");
  }
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";

  // With no byte-order mark, UTF-16 shows in the zero half of every ASCII character.
  const units = Math.min(head.length, 1024) >> 1;
  let [little, big] = [0, 0];
  for (let unit = 0; unit < units; unit++) {
    const [first, second] = [head[2 * unit], head[2 * unit + 1]];
    if (first && !second) little++;
    if (second && !first) big++;
  }
  if (little > units / 8 && little > big * 4) return "utf-16le";
  if (big > units / 8 && big > little * 4) return "utf-16be";
  // This one is all ASCII bytes, and so would pass for UTF-8.
  if (isAscii(head) && (head.includes("\x1b$B") || contract.encoding === "iso-2022-jp")) return "iso-2022-jp";
  return contract.encoding?.startsWith("utf-16") && !isUtf8(head.subarray(0, 64))
    ? contract.encoding
    : "utf-8";
}

export const HIGH_BYTES = /[\x80-\xff]+/g;
/** Bytes that Windows-1252 leaves undefined. */
const UNDEFINED = /[\x81\x8d\x8f\x90\x9d]/;
/** A capital such as É before a no-break space or a closing quote is valid UTF-8 by accident. */
const ACCIDENTAL_UTF8 = /^[\xc3-\xdf][\x85\x92\x94\xa0\xae\xb0\xbb]$/;

/**
 * The encoding of a file that is not UTF-8: the contract's, or else Windows-1252 if the file looks it.
 * Western text has its accents one or two at a time, while other scripts fill whole words with high bytes.
 */
export async function legacyEncoding(
  path: string,
  contract: Contract,
): Promise<{ encoding: Encoding; warnings: string[] }> {
  if (contract.encoding && !contract.encoding.startsWith("utf-"))
    return { encoding: contract.encoding, warnings: [] };

  const bytes = { utf8: 0, western: 0, foreign: 0 };
  let carried = "";
  const count = (text: string): void => {
    for (const [run] of text.matchAll(HIGH_BYTES)) {
      if (isUtf8(Buffer.from(run, "latin1")) && !ACCIDENTAL_UTF8.test(run)) bytes.utf8 += run.length;
      else if (run.length > 3 || UNDEFINED.test(run)) bytes.foreign += run.length;
      else bytes.western += run.length;
    }
  };
  for await (const chunk of readChunks(path, 2 ** 18)) {
    if (!carried && isAscii(chunk)) continue;
    const text = carried + chunk.toString("latin1");
    const end = endOfWholeRuns(text);
    count(text.slice(0, end));
    carried = text.slice(end);
  }
  count(carried);

  // The detector would take UTF-8 with a stray byte for some code page.
  const likely = bytes.utf8 > bytes.western + bytes.foreign ? undefined : await likelyEncoding(path);
  const suggestion =
    likely && likely !== "windows-1252"
      ? `It looks like ${likely}: if so, set "encoding: ${likely}" in ${contract.file}.`
      : undefined;
  const nextStep = suggestion
    ? `${suggestion} Or save it as UTF-8.`
    : `Save it as UTF-8, or name its code page in ${contract.file}, such as encoding: windows-1252.`;
  if (contract.encoding) {
    throw new FileFault(
      `is not valid UTF-8, and its contract says encoding: ${contract.encoding}.`,
      nextStep,
    );
  }
  if (bytes.foreign * 3 > bytes.western && bytes.foreign * 10 > bytes.utf8) {
    throw new FileFault("is in an unknown encoding: not UTF-8, UTF-16 or Windows-1252.", nextStep);
  }
  const advice = suggestion ?? `If its accents look wrong, set encoding in ${contract.file}.`;
  return bytes.utf8 > 0
    ? { encoding: "mixed", warnings: [`mixes UTF-8 with bytes that were read as Windows-1252. ${advice}`] }
    : { encoding: "windows-1252", warnings: [`is not UTF-8, and was read as Windows-1252. ${advice}`] };
}

/** Where a run of high bytes starts that the next chunk may continue. A very long one is cut anyway. */
export function endOfWholeRuns(latin1: string): number {
  let end = latin1.length;
  while (end > 0 && latin1.charCodeAt(end - 1) >= 0x80) end--;
  return latin1.length - end > 2 ** 16 ? latin1.length : end;
}
