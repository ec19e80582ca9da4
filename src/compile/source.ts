// Finds the line of a project's file that a piece of generated text came from. Dataform keeps no source map, but
// all that a file spells out reaches the SQL word for word and in order, and the rest comes from the `${…}` between.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { partsOf } from "./format/sqlx";

interface Word {
  text: string;
  offset: number;
}

/** A stretch of words that both texts have, from `at` in the generated one and `from` in the file. */
interface Run {
  at: number;
  from: number;
  length: number;
  /** In characters, so that names count for more than commas. */
  weight: number;
}

type Range = [start: number, end: number];

/** Quotes and backslashes are left out, since each engine has its own. */
const WORD = /[\p{L}\p{N}_]+|[^\s"'`\\]/gu;
/** A run that weighs this much is no coincidence, and one that weighs less than the other says nothing. */
const [CERTAIN, SLIGHT] = [20, 3];

function wordsOf(text: string): Word[] {
  return Array.from(text.matchAll(WORD), (match) => ({ text: match[0].toLowerCase(), offset: match.index }));
}

/** A file of the project, as its author sees it. Lines count from 1. */
export class Source {
  private readonly words: Word[];
  private readonly places = new Map<string, number[]>();

  constructor(
    readonly file: string,
    readonly text: string,
  ) {
    this.words = wordsOf(text);
    this.words.forEach(({ text: word }, index) => {
      if (!this.places.get(word)?.push(index)) this.places.set(word, [index]);
    });
  }

  /** A file that has gone has no lines. */
  static read(folder: string, file: string): Source {
    try {
      return new Source(file, readFileSync(join(folder, file), "utf8"));
    } catch {
      return new Source(file, "");
    }
  }

  /** `definitions/orders.sqlx, line 7`. */
  place(line: number | undefined): string {
    return line ? `${this.file}, line ${line}` : this.file;
  }

  /** A line with its number, to show below a message. */
  excerpt(line: number): string {
    const text = this.text.split("\n")[line - 1]?.trim() ?? "";
    return `  ${line} | ${text.length > 140 ? `${text.slice(0, 140)}…` : text}`;
  }

  /** The first and last line of a SQLX file's config block. */
  config(): Range | undefined {
    return this.blocks().find(({ isConfig }) => isConfig)?.lines;
  }

  /** The first line, within these, that has the words of `phrase` outside a comment. */
  lineWith(phrase: string, [first, last]: Range = [1, Infinity]): number | undefined {
    const wanted = wordsOf(phrase);
    for (const from of this.places.get(wanted[0]?.text ?? "") ?? []) {
      if (!wanted.every(({ text }, index) => this.words[from + index]?.text === text)) continue;
      const line = this.lineOf(from);
      if (line >= first && line <= last && !this.isProse(from)) return line;
    }
    return undefined;
  }

  /** The line that gave `generated` its character at `offset`, unless nothing there is from this file. */
  lineBehind(generated: string, offset: number): number | undefined {
    const words = wordsOf(generated);
    const target = words.findIndex((word) => word.offset + word.text.length > offset);
    const word = words[target]?.text;
    if (word === undefined) return undefined;

    const whole: [Range, Range] = [
      [0, words.length],
      [0, this.words.length],
    ];
    const [best, rival] = (this.places.get(word) ?? [])
      .map((from) => this.runThrough(words, target, from, ...whole))
      .sort((a, b) => b.weight - a.weight);
    const inRun = (run: Run): number => this.lineOf(run.from + target - run.at);
    if (best && best.weight >= CERTAIN + word.length && best.weight > 2 * (rival?.weight ?? 0))
      return inRun(best);

    // Each longest run pins the two texts together, and leaves a shorter stretch of each to search.
    let [ours, theirs] = whole;
    for (let run; (run = this.longestRun(words, ours, theirs));) {
      if (target >= run.at && target < run.at + run.length) return inRun(run);
      if (target < run.at)
        [ours, theirs] = [
          [ours[0], run.at],
          [theirs[0], run.from],
        ];
      else
        [ours, theirs] = [
          [run.at + run.length, ours[1]],
          [run.from + run.length, theirs[1]],
        ];
    }
    const [start, end] = theirs;
    const inGap = this.places.get(word)?.find((from) => from >= start && from < end && !this.isProse(from));
    if (inGap !== undefined && /\w/.test(word)) return this.lineOf(inGap);
    if (theirs === whole[1]) return undefined;
    // SQL that a js block holds is out of order.
    if (
      best &&
      best.length > 2 &&
      this.blocks().some(({ lines }) => inRun(best) >= lines[0] && inRun(best) <= lines[1])
    )
      return inRun(best);
    return this.lineOfGap(start, end);
  }

  /** The first `${` there, or else the word beside it that is known. */
  private lineOfGap(start: number, end: number): number {
    const opensGap = this.words.slice(start, Math.min(end, start + 3)).findIndex(({ text }) => text === "$");
    if (opensGap >= 0) return this.lineOf(start + opensGap);
    if (start > 0) return this.lineOf(start - 1);
    const afterBlocks = this.blocks().at(-1)?.lines[1] ?? 0;
    const first = this.words.findIndex(
      ({ text }, index) => index < end && text === "$" && this.lineOf(index) > afterBlocks,
    );
    return this.lineOf(first < 0 ? end : first);
  }

  private longestRun(words: Word[], ours: Range, theirs: Range): Run | undefined {
    let best: Run | undefined;
    for (let at = ours[0]; at < ours[1]; at++) {
      for (const from of this.places.get(words[at]?.text ?? "") ?? []) {
        if (from < theirs[0] || from >= theirs[1]) continue;
        const isWithinRun =
          at > ours[0] && from > theirs[0] && words[at - 1]?.text === this.words[from - 1]?.text;
        if (isWithinRun) continue;
        const run = this.runThrough(words, at, from, ours, theirs);
        if (run.length > 1 && run.weight > (best?.weight ?? SLIGHT - 1)) best = run;
      }
    }
    return best;
  }

  private runThrough(words: Word[], at: number, from: number, ours: Range, theirs: Range): Run {
    const agree = (step: number): boolean =>
      at + step >= ours[0] &&
      at + step < ours[1] &&
      from + step >= theirs[0] &&
      from + step < theirs[1] &&
      words[at + step]?.text === this.words[from + step]?.text;
    let first = 0;
    while (agree(first - 1)) first--;
    let [length, weight] = [0, 0];
    for (; agree(first + length); length++) weight += words[at + first + length]?.text.length ?? 0;
    return { at: at + first, from: from + first, length, weight };
  }

  /** The config and js blocks of a SQLX file. */
  private blocks(): { isConfig: boolean; lines: Range }[] {
    if (!this.file.endsWith(".sqlx")) return [];
    let end = 0;
    try {
      return partsOf(this.text).flatMap(({ kind, text }) => {
        if (kind !== "script") return [];
        const start = this.text.indexOf(text, end);
        end = start + text.length;
        return {
          isConfig: text.startsWith("config"),
          lines: [this.lineAt(start), this.lineAt(end)] as Range,
        };
      });
    } catch {
      return [];
    }
  }

  /** Whether a word is in a comment or a description, where any name may come up. */
  private isProse(index: number): boolean {
    const offset = this.words[index]?.offset ?? 0;
    const before = this.text.slice(this.text.lastIndexOf("\n", offset) + 1, offset);
    return /(^|\s)(--|\/\/)|\bdescription:\s*("[^"]*|'[^']*)$/.test(before);
  }

  private lineOf(index: number): number {
    return this.lineAt((this.words[index] ?? this.words.at(-1))?.offset ?? 0);
  }

  lineAt(offset: number): number {
    return this.text.slice(0, offset).split("\n").length;
  }
}
