import { FileFault, truncated } from "../fault";
import { quoted } from "../headers";
import { MAX_JSON_DEPTH, MAX_RECORD_LENGTH } from "../limits";
import { tooLong } from "../text/lines";
import { parseJson, tooDeep } from "./values";

/** White space, and what a document picks up from being pasted or from DOS: comments, code fences and Ctrl-Z. */
// eslint-disable-next-line no-control-regex
const FILLER = /(?:[\s\x1a]+|(?:\/\/|```)[^\r\n]*|\/\*[^]*?\*\/)*/y;
/** Everything up to the next bracket, or to a string that does not end on its line. */
const WITHOUT_BRACKETS = /[^"[\]{}]*(?:"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"[^"[\]{}]*){0,1000}/y;
const SCALAR = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"|[\w.+-]+/y;

export function skipFiller(text: string): string {
  FILLER.lastIndex = 0;
  FILLER.test(text);
  return text.slice(FILLER.lastIndex);
}

/** A position in a JSON document of any size. It holds only the text of about one record. */
export class JsonCursor {
  private text = "";
  private at = 0;
  private linesPassed = 0;
  private isLast = false;

  constructor(private readonly pieces: AsyncIterator<string>) {}

  get line(): number {
    return this.linesPassed + countLines(this.text, this.at) + 1;
  }

  /** The next character that means something, or "" at the end. */
  async peek(): Promise<string> {
    for (;;) {
      FILLER.lastIndex = this.at;
      FILLER.test(this.text);
      const next = this.text.charAt(FILLER.lastIndex);
      // A comment may be cut off by the end of the text so far.
      const isSure = next !== "" && next !== "/" && next !== "`";
      if (isSure || this.isLast || this.text.length - this.at > MAX_RECORD_LENGTH) {
        this.at = FILLER.lastIndex;
        return next;
      }
      await this.readMore();
    }
  }

  /** Steps over a character if it comes next. */
  async accept(character: string): Promise<boolean> {
    const found = (await this.peek()) === character;
    if (found) this.at++;
    return found;
  }

  /** The text of the next value, without stepping over it. Nothing, if it is too long to be a record. */
  async preview(): Promise<string | undefined> {
    await this.peek();
    for (;;) {
      const end = this.endOfValue();
      if (end !== undefined) return this.text.slice(this.at, end);
      if (this.text.length - this.at > MAX_RECORD_LENGTH) return undefined;
      if (this.isLast) throw truncated(`the JSON value that starts at line ${this.line} never ends`);
      await this.readMore();
    }
  }

  async take(): Promise<string> {
    const value = await this.preview();
    if (value === undefined) throw tooLong(this.line);
    this.at += value.length;
    return value;
  }

  /** Shows `read` the text that is at hand, and steps over as many characters as it says. */
  skip(read: (ahead: string) => number): void {
    this.at += read(this.text.slice(this.at));
  }

  /** Steps over a key and its colon. Nothing, if something else comes next. */
  async key(): Promise<string | undefined> {
    const key = (await this.peek()) === '"' ? parseJson(await this.take()) : undefined;
    return typeof key === "string" && (await this.accept(":")) ? key : undefined;
  }

  /** Calls `read` at each item of an array or object that has been opened, until it ends or `read` gives false. */
  async eachItem(closer: string, read: () => Promise<boolean | void>): Promise<void> {
    while (!(await this.accept(closer))) {
      if ((await read()) === false) return;
      if (!(await this.accept(",")) && (await this.peek()) !== closer) throw this.unexpected();
    }
  }

  /** The error for what comes next. */
  unexpected(): FileFault {
    if (this.at >= this.text.length) return truncated(`its JSON stops unfinished at line ${this.line}`);
    return invalidJson(this.line, this.text.slice(this.at, this.at + 80));
  }

  private endOfValue(): number | undefined {
    const { text } = this;
    const staysOpen = (at: number): boolean => !/[\r\n]./.test(text.slice(at));
    if (text[this.at] !== "{" && text[this.at] !== "[") {
      SCALAR.lastIndex = this.at;
      if (SCALAR.test(text))
        return SCALAR.lastIndex < text.length || this.isLast ? SCALAR.lastIndex : undefined;
      if (text[this.at] === '"' && staysOpen(this.at)) return undefined;
      throw this.unexpected();
    }
    for (let at = this.at, depth = 0; at < text.length;) {
      const character = text[at];
      if (character === "{" || character === "[") {
        if (++depth > MAX_JSON_DEPTH) throw tooDeep();
        at++;
      } else if (character === "}" || character === "]") {
        at++;
        if (--depth === 0) return at;
      } else {
        WITHOUT_BRACKETS.lastIndex = at;
        WITHOUT_BRACKETS.test(text);
        if (WITHOUT_BRACKETS.lastIndex === at) {
          if (staysOpen(at)) return undefined;
          this.at = at;
          throw this.unexpected();
        }
        at = WITHOUT_BRACKETS.lastIndex;
      }
    }
    return undefined;
  }

  /** Doubles the text ahead, so that a long value is searched only a few times. */
  private async readMore(): Promise<void> {
    this.linesPassed += countLines(this.text, this.at);
    this.text = this.text.slice(this.at);
    this.at = 0;
    for (const wanted = 2 * this.text.length; !this.isLast && this.text.length <= wanted;) {
      const piece = await this.pieces.next();
      if (piece.done) this.isLast = true;
      else this.text += piece.value;
    }
  }
}

function invalidJson(line: number, text: string): FileFault {
  return new FileFault(
    `is not valid JSON at line ${line}, from ${quoted(text.replace(/\s+/g, " "))}.`,
    "Mend it, or export it again.",
  );
}

function countLines(text: string, end: number): number {
  let lines = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) lines++;
  return lines;
}
