// A contract's `format:`, such as DD.MM.YY or %d.%m.%y, and the SQL that rewrites dates of that format as ISO text.
import { text } from "../sql/quote";

const r = String.raw;
/** Whatever is no digit, space or ASCII punctuation, so that a month may be named in any script. */
const WORD = r`[^\x00-@\[-\x60{-~]+`;

/** What each part of a date looks like. A number that touches another has all its digits. */
const PARTS = {
  year: r`\d{4}`,
  shortYear: r`\d\d`,
  buddhistYear: r`\d{4}`,
  quarter: "[1-4]",
  month: r`\d\d?`,
  monthName: WORD,
  day: r`\d\d?`,
  dayOfYear: r`\d{3}`,
  weekday: WORD,
  hour: r`\d\d?`,
  minute: r`\d\d?`,
  second: r`\d\d?`,
  fraction: r`\d+`,
  halfDay: r`[ap]\.? ?m\.?`,
  zone: r`[a-z]*[+-]\d\d?(?::?\d\d)?|[a-z]{1,5}`,
};
type Part = keyof typeof PARTS;
type Token = { part: Part } | { literal: string };

/** The spellings of strftime, Java, .NET, Oracle and spreadsheets. Longer ones come before their own beginnings. */
const SPELLINGS: [RegExp, Part][] = [
  [/^(?:%Y|[yY]{4}|RRRR)/, "year"],
  [/^(?:%y|[yY]{2}|RR)/, "shortYear"],
  [/^[bB]{4}/, "buddhistYear"],
  [/^Q/, "quarter"],
  [/^(?:%[bBh]|[mM]{3,4}|MONTH|Month|MON|Mon)/, "monthName"],
  [/^(?:%M|MI|mi)/, "minute"],
  [/^(?:%-?m|[mM]{1,2})/, "month"],
  [/^(?:%[aA]|E{3,4}|d{3,4}|DAY|Day|DY|Dy)/, "weekday"],
  [/^(?:%j|DDD)/, "dayOfYear"],
  [/^(?:%-?[de]|[dD]{1,2})/, "day"],
  [/^(?:%-?[HI]|HH24|HH12|[hH]{1,2})/, "hour"],
  [/^(?:%f|S{3,9}|FF\d?(?!F)|[fF]{3,9})/, "fraction"],
  [/^(?:%S|[sS]{1,2})/, "second"],
  [/^(?:%p|AM\/PM|[AP]M|tt|[aA])/, "halfDay"],
  [/^(?:%[zZ]|[XZz]{1,3})/, "zone"],
];

const NAMES = "YYYY, YY, MM, MMM, DD, HH, mm and ss";

/** The tokens of a format, or what is wrong with it. */
function tokensOf(format: string): Token[] | string {
  const tokens: Token[] = [];
  for (let rest = format; rest;) {
    const spelling = SPELLINGS.find(([pattern]) => pattern.test(rest));
    const found = (spelling?.[0] ?? /^(?:'[^']*'|%%|T|[^A-Za-z%'])/u).exec(rest)?.[0];
    if (!found)
      return `has "${rest}", which is no part of a date. Use ${NAMES}, and put other letters in 'quotes'`;
    rest = rest.slice(found.length);
    // As in a spreadsheet, mm is the minute when it follows the hour.
    const isMinute = /^[mM]{1,2}$/.test(found) && partsOf(tokens).at(-1) === "hour";
    if (spelling) tokens.push({ part: isMinute ? "minute" : spelling[1] });
    else tokens.push({ literal: found === "%%" ? "%" : found.replaceAll("'", "") });
  }
  return tokens;
}

function partsOf(tokens: Token[]): Part[] {
  return tokens.flatMap((token) => ("part" in token ? token.part : []));
}

/** What is wrong with a format, worded to follow it. Nothing, if it can be used. */
export function formatFault(format: string): string | undefined {
  const tokens = tokensOf(format);
  if (typeof tokens === "string") return tokens;
  const parts = partsOf(tokens);
  const count = (...wanted: Part[]): number => parts.filter((part) => wanted.includes(part)).length;
  if (new Set(parts).size < parts.length) return `names a part of the date twice. Use each of ${NAMES} once`;
  if (count("year", "shortYear", "buddhistYear") !== 1) return "must have one year, as YYYY or YY";
  const months = count("month", "monthName", "quarter", "dayOfYear");
  if (months > 1 || (count("day") > 0 && count("month", "monthName") === 0)) {
    return "must have one month beside its day, as MM or MMM";
  }
  const needsHour = count("minute", "second", "fraction", "halfDay", "zone") > 0;
  return needsHour && count("hour") === 0 ? "has a part of a time, but no hour" : undefined;
}

/** A pattern for the whole value. DuckDB gives only nine groups, so it captures one part at most. */
function patternOf(tokens: Token[], captured?: Part): string {
  const isNumber = (token?: Token): boolean =>
    !!token && "part" in token && PARTS[token.part].startsWith("\\d");
  const pieces = tokens.map((token, index) => {
    if ("literal" in token)
      return token.literal.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s/g, r`\s+`);
    const isPacked = isNumber(tokens[index - 1]) || isNumber(tokens[index + 1]);
    return `(${token.part === captured ? "" : "?:"}${isPacked ? PARTS[token.part].replace(r`\d\d?`, r`\d\d`) : PARTS[token.part]})`;
  });
  return r`(?i)^\s*${pieces.join("")}\s*\z`;
}

/** A branch of a CASE. Its result is in a form that `parse` reads, and `parse` judges whether there is such a day. */
function branch(value: string, format: string): string {
  const tokens = tokensOf(format);
  if (typeof tokens === "string") throw new Error(`The format ${format} ${tokens}.`);
  const parts = partsOf(tokens);
  const found = (part: Part): string | undefined =>
    parts.includes(part) ? `regexp_extract(${value}, ${text(patternOf(tokens, part))}, 1)` : undefined;
  const padded = (part: Part, absent: string): string => `lpad(${found(part) ?? `'${absent}'`}, 2, '0')`;
  const whole = (part: Part): string => `TRY_CAST(${found(part)} AS INT)`;

  // Two-digit years run from 1969 to 2068, as they do in `parse`.
  const year =
    found("year") ??
    (parts.includes("shortYear")
      ? `CAST((${whole("shortYear")} + 31) % 100 + 1969 AS STRING)`
      : `CAST(${whole("buddhistYear")} - 543 AS STRING)`);
  const month = parts.includes("quarter")
    ? `lpad(CAST(${whole("quarter")} * 3 - 2 AS STRING), 2, '0')`
    : (found("monthName") ?? padded("month", "1"));
  let day = `concat(${year}, '-', ${month}, '-', ${padded("day", "1")})`;
  if (parts.includes("dayOfYear")) {
    const counted = `CAST(TRY_CAST(${day} AS DATE) + (${whole("dayOfYear")} - 1) AS STRING)`;
    day = `CASE WHEN left(${counted}, 4) = ${year} THEN ${counted} ELSE concat(${year}, ' day ', ${found("dayOfYear")}) END`;
  }
  const suffixes = (["fraction", "halfDay", "zone"] as const).flatMap((part) =>
    parts.includes(part) ? [part === "fraction" ? "'.'" : "' '", found(part)] : [],
  );
  const clock = ["' '", padded("hour", "0"), "':'", padded("minute", "0"), "':'", padded("second", "0")];
  const iso = parts.includes("hour") ? `concat(${[day, ...clock, ...suffixes].join(", ")})` : day;
  return `WHEN regexp_extract(${value}, ${text(patternOf(tokens))}, 0) <> '' THEN ${iso}`;
}

/** A value in year-month-day order if it has one of the formats, and as it is if not. */
export function reformattedSql(value: string, formats: string[]): string {
  return `CASE ${formats.map((format) => branch(value, format)).join(" ")} ELSE ${value} END`;
}
