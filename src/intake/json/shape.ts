import { wrapperKey } from "./extended";
import type { Path } from "./paths";
import { isObject, type Json, type JsonObject } from "./values";

const r = String.raw;
/** Not the escapes of NULs, marks or surrogates, which an engine would spell otherwise than the converter does. */
const ESCAPE = r`\\(?:["\\/bfnrt]|u(?:00[2-9a-fA-F]|(?:0[12]|4[efEF]|[5-9][\da-fA-F])[\da-fA-F]|04[0-5])[\da-fA-F])`;
const CHARACTERS = r`[^"\\\0-\x1f]*`;

/** Values that every engine turns into the same text as the converter. */
const PATTERNS = {
  string: `"${CHARACTERS}(?:${ESCAPE}${CHARACTERS})*"`,
  number: r`(?:0(?:\.0)?|-?(?![\d.]{19}|0\.0000)(?:[1-9]\d{0,14}(?:\.\d+)?|0\.0*[1-9]\d*))`,
  /** In a date column, so not the milliseconds of a moment before 2001. */
  moment: r`(?:[1-9]\d{12}|[1-9]\d{0,9}(?:\.\d{1,7})?)`,
  boolean: "(?:true|false)",
};
const LIST_ITEM = r`(?:"${CHARACTERS}"|0|-?[1-9]\d{0,14})`;
type Kind = keyof typeof PATTERNS | "list" | "object" | "other";

/** What may stand between a record's parts, and what follows it. In an array, that is a comma and another record. */
const SPACINGS = {
  lines: { gap: " ?", after: r`\r?\n` },
  array: { gap: r`[ \t\r\n]*`, after: r`[ \t\r\n]*,[ \t\r\n]*(?=\{)` },
};
export type Spacing = keyof typeof SPACINGS;

interface Member {
  path: Path;
  /** That of its first value. A record with another kind of value here is left to the converter. */
  kind?: Kind;
  wasNull: boolean;
  members: Member[];
}

/** Regular expressions have a limit on their size. */
const MOST_MEMBERS = 500;

/**
 * The keys that a file's records have had so far, in their order. A record of this shape shows nothing new, and a
 * regular expression sees that many times sooner than parsing it does.
 */
export class RecordShape {
  private readonly members: Member[] = [];
  private count = 0;
  private pattern?: RegExp;

  constructor(
    private readonly root: Path,
    private readonly spacing: Spacing,
  ) {}

  /** Takes a record that has been flattened. */
  learn(record: JsonObject, members = this.members, parent = this.root): void {
    let place = 0;
    for (const key in record) {
      const [value = null, path] = [record[key], parent.children.get(key)];
      if (!path) continue;
      let at = members[place]?.path === path ? place : members.findIndex((each) => each.path === path);
      if (at < 0) {
        if (this.count++ >= MOST_MEMBERS) continue;
        members.splice((at = place), 0, { path, wasNull: false, members: [] });
      }
      const member = members[at]!;
      place = at + 1;
      const kind = value === null ? undefined : kindOf(value, path);
      if (kind ? !member.kind : !member.wasNull) this.pattern = undefined;
      member.wasNull ||= !kind;
      member.kind ??= kind;
      if (kind === "object" && member.kind === "object")
        this.learn(value as JsonObject, member.members, path);
    }
  }

  /** Where each of the records of this shape that follow a place ends, with what comes after it. */
  *ends(text: string, start: number): Generator<number> {
    const { gap, after } = SPACINGS[this.spacing];
    const pattern = (this.pattern ??= new RegExp(patternOf(this.members, gap) + after, "y"));
    for (pattern.lastIndex = start; pattern.test(text);) yield pattern.lastIndex;
  }

  /** The fields for which records of this shape have a value, and whether it is a number. */
  fields(members = this.members): [field: number, isNumber: boolean][] {
    return members.flatMap(({ path: { field }, kind, members: inner }) => {
      if (kind === "object") return this.fields(inner);
      const hasValue = field !== undefined && kind !== undefined && kind !== "other";
      return hasValue ? [[field, kind === "number" || kind === "moment"]] : [];
    });
  }
}

function kindOf(value: Json, path: Path): Kind {
  if (Array.isArray(value)) return "list";
  if (isObject(value)) return path.isWhole || wrapperKey(value) ? "other" : "object";
  if (typeof value === "number") return path.isDate ? "moment" : "number";
  return typeof value === "string" ? "string" : "boolean";
}

/** Any key may be absent, but not all of them. */
function patternOf(members: Member[], gap: string): string {
  const list = r`\[${gap}(?:${LIST_ITEM}(?:,${gap}(?=["\d-])|${gap}(?=\])))*\]`;
  const each = members.flatMap(({ path, kind, wasNull, members: inner }) => {
    const value =
      kind === "object" ? patternOf(inner, gap) : kind && kind !== "other" && { ...PATTERNS, list }[kind];
    const values = [...(value ? [value] : []), ...(wasNull ? ["null"] : [])];
    const key = JSON.stringify(path.keys.at(-1)).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return values.length > 0 ? r`(?:${key}:${gap}(?:${values.join("|")})(?:,${gap}(?=")|${gap}(?=\})))?` : [];
  });
  return r`\{${gap}(?=")${each.join("")}\}`;
}
