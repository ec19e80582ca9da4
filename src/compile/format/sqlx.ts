// Cuts a SQLX file into the parts that are laid out in different ways. It finds the same ones as Dataform's compiler.

export type Part =
  | {
      kind: "sql" | "string" | "long string" | "comment" | "expression" | "script" | "separator";
      text: string;
    }
  | { kind: "block"; text: string; parts: Part[] };

const IN_ANY_SQL = String.raw`(?<separator>[^\S\r\n]*---[^\S\r\n]*$)|(?<comment>--.*|/\*[^]*?\*/)|(?<expression>\$\{)|(?<quote>'''|"""|'|")`;
const OPENING = String.raw`(?<script>(?:config|js) \{)|(?<block>(?:incremental_where|pre_operations|post_operations|input "[\w-]+"(?:,\s*"[\w-]+")*) \{)`;
const AT_TOP = new RegExp(`${OPENING}|${IN_ANY_SQL}`, "gm");
const IN_BLOCK = new RegExp(String.raw`${IN_ANY_SQL}|(?<close>\})`, "gm");
const IN_SCRIPT = /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^\n'\\])*'|"(?:\\.|[^\n"\\])*"|[`{}]/g;
const IN_TEMPLATE = /\\[^]|\$\{|`/g;

class Scanner {
  private at = 0;

  constructor(private readonly source: string) {}

  parts(pattern: RegExp): Part[] {
    const parts: Part[] = [];
    for (;;) {
      const from = this.at;
      const match = pattern === AT_TOP ? this.find(pattern) : this.expect(pattern, "block");
      parts.push({ kind: "sql", text: this.source.slice(from, match?.index) });
      if (!match || match.groups?.close) return parts;
      parts.push(this.partAt(match));
    }
  }

  private partAt({ 0: opening, index, groups = {} }: RegExpExecArray): Part {
    if (groups.block) return { kind: "block", text: opening, parts: this.parts(IN_BLOCK) };
    if (groups.comment) return { kind: "comment", text: opening };
    if (groups.separator) return { kind: "separator", text: opening };
    if (groups.quote) this.skipString(opening);
    else this.skipScript();
    const text = this.source.slice(index, this.at);
    if (groups.quote) return { kind: opening.length > 1 ? "long string" : "string", text };
    return { kind: groups.script ? "script" : "expression", text };
  }

  private skipString(quote: string): void {
    const pattern = new RegExp(String.raw`\\[\\${quote.length > 1 ? "" : quote}]|\$\{|${quote}`, "g");
    for (let found; (found = this.expect(pattern, "string")[0]) !== quote;)
      if (found === "${") this.skipScript();
  }

  private skipScript(): void {
    for (let found; (found = this.expect(IN_SCRIPT, "brace")[0]) !== "}";) {
      if (found === "{") this.skipScript();
      if (found === "`") this.skipTemplate();
    }
  }

  private skipTemplate(): void {
    for (let found; (found = this.expect(IN_TEMPLATE, "template")[0]) !== "`";)
      if (found === "${") this.skipScript();
  }

  private expect(pattern: RegExp, what: string): RegExpExecArray {
    const match = this.find(pattern);
    if (!match) throw new Error(`A ${what} is never closed.`);
    return match;
  }

  private find(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source) ?? undefined;
    if (match) this.at = pattern.lastIndex;
    return match;
  }
}

export function partsOf(sqlx: string): Part[] {
  return new Scanner(sqlx).parts(AT_TOP);
}
