import { isAscii } from "node:buffer";
import { readChunks } from "../landing/content";
import { codePageDecoder, encodingName } from "./code-pages";

const SAMPLE_LENGTH = 2 ** 15;
/** Text with no high bytes but these is Windows-1252, which spares most such files the loading of the detector. */
const PLAINLY_WESTERN = /^[\0-\x7fáàâãäçéêíñóôõöúüßÁÂÃÇÉÊÍÓÔÕÚªº°]*$/;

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
  const sample = await sampleOf(path);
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
    .find((each) => each && !each.startsWith("utf-"));
  // Several code pages give the usual Western letters the same bytes.
  return name && codePageDecoder(name)(bytes, true) === sample ? "windows-1252" : name;
}
