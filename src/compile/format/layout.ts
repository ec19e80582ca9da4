// Gives the stock formatter's output, with the libraries that it uses. Unlike it, this never alters a string.
import { GoogleSqlDefinition, QueryFormatter } from "google-sql-syntax-ts";
import beautify from "js-beautify";
import { significant } from "../../sql/tokens";
import { partsOf, type Part } from "./sqlx";

const sqlFormatter = new QueryFormatter(new GoogleSqlDefinition());

/** The formatter breaks lines by length, so a mask is as long as the stock one. */
const MASK_LENGTH = 17;

/** Throws rather than give text that may mean something else. */
export function formatSource(source: string, extension: ".sqlx" | ".js"): string {
  const format = extension === ".js" ? (text: string) => `${formatScript(text).trim()}\n` : formatSqlx;
  const formatted = format(source);
  const ink = (text: string): number => text.replace(/\s/g, "").length;
  if (ink(formatted) !== ink(source)) throw new Error("Formatting would change more than its layout.");
  if (format(formatted) !== formatted)
    throw new Error("Its layout would change again each time it was formatted.");
  return formatted;
}

function formatScript(source: string): string {
  return beautify.js(source, { indent_size: 2, preserve_newlines: true, max_preserve_newlines: 2 });
}

function formatSqlx(source: string): string {
  const parts = partsOf(source);
  const lines = formatParts(parts, "")
    .split("\n")
    .map((line) => line.trimEnd());
  const formatted = `${lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim()}\n`;
  if (stringsIn(partsOf(formatted)) !== stringsIn(parts))
    throw new Error(
      "Formatting would change the spaces in a string that spans lines. Write its line breaks as \\n.",
    );
  return formatted;
}

function stringsIn(parts: Part[]): string {
  const own = parts.flatMap(({ kind, text }) =>
    kind.endsWith("string") ? text.replaceAll("\r\n", "\n") : [],
  );
  return JSON.stringify([own, parts.flatMap((part) => (part.kind === "block" ? stringsIn(part.parts) : []))]);
}

/** Scripts come first, then the statements, then the blocks. */
function formatParts(parts: Part[], indent: string): string {
  const [scripts, blocks, statements]: [string[], string[], Part[][]] = [[], [], [[]]];
  for (const part of parts) {
    if (part.kind === "script") scripts.push(formatScript(part.text));
    else if (part.kind === "block") blocks.push(`${part.text}\n${formatParts(part.parts, "  ")}\n}`);
    else if (part.kind === "separator") statements.push([]);
    else statements.at(-1)?.push(part);
  }
  const sql = statements.map((each) => indented(formatStatement(each), indent)).join(`\n\n${indent}---\n\n`);
  return indent + [...scripts, sql, ...blocks].join("\n\n").trim();
}

/** The SQL formatter sees a plain word in place of each string, comment and expression. */
function formatStatement(parts: Part[]): string {
  const masks = new Map<string, Part>();
  const masked = parts.map((part) => {
    if (part.kind === "sql") return part.text;
    const word = `_${String(masks.size).padStart(MASK_LENGTH - 2, "z")}z`;
    const mask = part.kind !== "comment" ? word : part.text.startsWith("--") ? `--${word}` : `/*${word}*/`;
    masks.set(mask, part);
    return mask;
  });
  let sql = sqlFormatter.formatQuery(masked.join(""));
  if (meaningOf(sql) !== meaningOf(masked.join("")))
    throw new Error("Formatting would change the meaning of its SQL.");
  for (const [mask, part] of masks) {
    const lines = sql.split("\n");
    sql = lines.map((line) => (line.includes(mask) ? unmasked(line, mask, part) : line)).join("\n");
  }
  return sql;
}

function meaningOf(sql: string): string {
  return significant(sql)
    .map(({ kind, source }) => (kind === "word" ? source.toUpperCase() : source))
    .join(" ");
}

/** A comment, or anything else of several lines, goes on lines of its own. */
function unmasked(line: string, mask: string, { kind, text }: Part): string {
  const [before = "", after = ""] = line.split(mask);
  const content = kind === "expression" ? formatExpression(text) : text;
  if (kind === "long string" || (kind !== "comment" && !content.includes("\n")))
    return before + content.trim() + after;
  const own = kind === "expression" ? content : content.replace(/^[^\S\n]+/gm, "");
  const lines = [before.trim(), own, after.trim()].filter(Boolean);
  return indented(lines.join("\n"), " ".repeat(line.length - line.trimStart().length));
}

function formatExpression(text: string): string {
  const formatted = formatScript(text);
  const body = formatted.slice(formatted.indexOf("{") + 1, formatted.lastIndexOf("}"));
  return `\${${body.trim().includes("\n") ? body : body.trim()}}`;
}

function indented(text: string, indent: string): string {
  return indent + text.replaceAll("\n", `\n${indent}`);
}
