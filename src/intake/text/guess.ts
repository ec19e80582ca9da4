import { isAscii } from "node:buffer";
import { readChunks } from "../landing/content";
import { codePageDecoder, encodingName } from "./code-pages";

const SAMPLE_LENGTH = 2 ** 15;
/** Text with no high bytes but these is Windows-1252, which spares most such files the loading of the detector. */
const PLAINLY_WESTERN = /^(?:[\0-\x7fáàâãäåçéèêëíîïñóôõöúûüßÁÀÂÃÄÅÇÉÈÊÍÑÓÔÕÖÚÜªº°]|[ìòù](?![a-z])|\x9cu)*$/;
/** Windows-1252's €, £, §, dashes and the like, clear of any word, and its apostrophe. They only confuse the detector. */
const WESTERN_SIGN =
  /(?<![a-z\x80-\xff])[\x80\x96\x97\xa0\xa3\xa5\xa7\xbd\xd7]+(?![a-z\x80-\xff])|(?<=\bm)[\xb2\xb3]\B|(?<=\b[dlo])\x92(?=[a-z\xc0-\xff])/gi;
/** What the wrong code page makes of an accent: a letter of another script, or a piece of a box, inside a Latin word. */
const STRAY = /[a-z][\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Thai}\p{sc=Han}\p{S}][a-z]/gu;

/** The first lines that are not ASCII, a character to a byte. */
async function sampleOf(path: string): Promise<string> {
  let sample = "";
  for await (const chunk of readChunks(path, 2 ** 18)) {
    if (isAscii(chunk)) continue;
    const lines = chunk.toString("latin1").split(/[\r\n]/);
    // The last line of a full chunk may stop in the middle of a character, and the first of the next start there.
    const whole = chunk.length === 2 ** 18 && lines.length > 2 ? lines.slice(1, -1) : lines;
    for (const line of whole) {
      if (/[\x80-\xff]/.test(line)) sample += `${line}\n`;
      if (sample.length >= SAMPLE_LENGTH) return sample;
    }
  }
  return sample;
}

/** A name for `encoding:` that suits a file which is not Unicode. It is a guess, and never decides how one is read. */
export async function likelyEncoding(path: string): Promise<string | undefined> {
  const sample = (await sampleOf(path)).replace(WESTERN_SIGN, " ");
  if (PLAINLY_WESTERN.test(sample)) return "windows-1252";
  const bytes = Buffer.from(sample, "latin1");
  const { chardet } = await import("jschardet");
  const { ALL, MAINFRAME } = chardet.EncodingEra;
  const options = {
    encodingEra: ALL - MAINFRAME,
    compatNames: false,
    preferSuperset: true,
    ignoreThreshold: true,
  };
  const name = chardet
    .detectAll(bytes, options)
    .map(({ encoding }) => encodingName(encoding ?? "utf-8"))
    .filter((each): each is string => each !== undefined && !each.startsWith("utf-"))
    .find((each) => !hasStrays(codePageDecoder(each)(bytes, true)));
  if (!name) return hasStrays(sample) ? undefined : "windows-1252";
  // Several code pages give the usual Western letters the same bytes.
  return codePageDecoder(name)(bytes, true) === sample ? "windows-1252" : name;
}

/** A few are no proof, as a product's name can mix scripts. */
function hasStrays(text: string): boolean {
  const strays = text.match(STRAY)?.filter((found) => /[^\0-\x7f]/.test(found)) ?? [];
  return strays.length * 10 > (text.match(/[^\0-\x7f]/g)?.length ?? 0);
}
