// BigQuery's SQL that DuckDB accepts, and answers differently. What DuckDB rejects needs no warning.
import { keyword } from "./statements";
import { tokenize, type Token } from "./tokens";

/** A token that carries meaning, among its neighbours. */
class Term {
  readonly word: string;
  /** For an opening bracket, the terms directly inside it. */
  readonly inside: Term[] = [];
  previous?: Term;
  next?: Term;

  constructor(
    readonly token: Token,
    readonly offset: number,
    readonly bracket?: Term,
  ) {
    this.word = keyword(token);
  }

  /** If this is the name of a call, the terms of each argument. */
  get arguments(): Term[][] | undefined {
    return this.next?.word === "(" && this.previous?.word !== "."
      ? commaSeparated(this.next.inside)
      : undefined;
  }

  /** The name of the call that this is directly inside. */
  get call(): string | undefined {
    return this.bracket?.previous?.word;
  }

  /** This term and those after it in its brackets, up to a word that fits. */
  until(end: RegExp): Term[] {
    const terms: Term[] = [this];
    for (let term = this.next; term && !end.test(term.word); term = term.next) terms.push(term);
    return terms;
  }
}

export interface Difference {
  /** What DuckDB does, what BigQuery does, and what to write. */
  says: string;
  isAt(term: Term): boolean;
  /** Whether Spark differs from BigQuery in the same way. */
  onSpark?: boolean;
  /** Whether it can also mislead someone who never wrote for BigQuery. */
  inAnyProject?: boolean;
}

const AFTER_KEYS = /^(HAVING|QUALIFY|WINDOW|ORDER|LIMIT|ROWS|RANGE|UNION|INTERSECT|EXCEPT|;)$/;
const AGGREGATE = /^(SUM|COUNT|COUNTIF|MIN|MAX|AVG|ANY_VALUE|\w+_AGG)$/;

const isString = (terms: Term[] = []): boolean => terms.length === 1 && terms[0]?.token.kind === "string";
const isNumber = (term: Term | undefined): boolean => /^\d+$/.test(term?.word ?? "");
const isNeverNull = (terms: Term[]): boolean =>
  isString(terms) ||
  terms.every((term) => isNumber(term) || term.word === ".") ||
  (terms.length === 2 && /^(COALESCE|IFNULL)$/.test(terms[0]?.word ?? ""));
const isNeverZero = (term: Term | undefined): boolean =>
  term?.word === "NULLIF" || (isNumber(term) && (Number(term?.word) > 0 || term?.next?.word === "."));
const touches = (term: Term): boolean => term.next?.offset === term.offset + term.token.source.length;

const call =
  (name: RegExp, test: (given: Term[][]) => boolean = () => true) =>
  (term: Term): boolean =>
    name.test(term.word) && term.arguments !== undefined && test(term.arguments);
const extracts =
  (part: RegExp) =>
  (term: Term): boolean =>
    part.test(term.word) && term.call === "EXTRACT" && term.next?.word === "FROM";
/** A cast of anything but a literal. */
const castsTo =
  (type: string) =>
  (term: Term): boolean => {
    const value = term.bracket?.inside.slice(0, -2) ?? [];
    const isLiteral =
      isString(value) || (value.length === 1 && (isNumber(value[0]) || value[0]?.word === "NULL"));
    return term.word === type && term.previous?.word === "AS" && /CAST$/.test(term.call ?? "") && !isLiteral;
  };

export const DIFFERENCES: Difference[] = [
  {
    says: "CONCAT skips a NULL, where BigQuery's gives NULL. Write a || b.",
    isAt: call(/^CONCAT$/, (given) => !given.every(isNeverNull)),
  },
  {
    says: "ARRAY_CONCAT skips a NULL, where BigQuery's gives NULL. Write a || b.",
    isAt: call(/^ARRAY_CONCAT$/),
  },
  ...["GREATEST", "LEAST"].map((name) => ({
    says: `${name} skips a NULL, where BigQuery's gives NULL. Test for NULL with CASE.`,
    isAt: call(new RegExp(`^${name}$`), (given) => !given.every(isNeverNull)),
    onSpark: true,
  })),
  {
    says: "NUMERIC or DECIMAL with no size keeps three places (none on Spark), where BigQuery's keeps nine. Write NUMERIC(38, 9).",
    isAt: isBareNumeric,
    onSpark: true,
  },
  {
    says: "DAYOFWEEK counts Sunday as 0, where BigQuery counts it as 1. Add 1.",
    isAt: extracts(/^DAYOFWEEK$/),
  },
  {
    says: "WEEK is the ISO week, where BigQuery's weeks start on Sunday and count from 0. On DuckDB, write CAST(strftime(d, '%U') AS INT).",
    isAt: extracts(/^WEEK$/),
    onSpark: true,
  },
  {
    says: "MILLISECOND and MICROSECOND include the seconds, where BigQuery's do not. Take the remainder by 1000 or 1000000.",
    isAt: extracts(/^(MILLI|MICRO)SECOND$/),
  },
  {
    says: "DATE_ADD gives a TIMESTAMP, where BigQuery's gives a DATE. Cast it to DATE.",
    isAt: (term) => call(/^DATE_ADD$/)(term) && term.next?.next?.next?.word !== "DATE",
  },
  {
    says: "TIMESTAMP ignores an offset such as +02:00 in text, where BigQuery's converts to UTC. Write TIMESTAMPTZ.",
    isAt: (term) => {
      const text =
        term.next?.token.kind === "string"
          ? term.next
          : term.previous?.word === "AS" && term.previous.previous;
      const hasZone = !!text && /:\d\d(\.\d+)?\s*([+-](?!00(:?00)?$)\d|[A-Z]\w+\/)/.test(text.token.value);
      return (term.word === "TIMESTAMP" && hasZone) || castsTo("TIMESTAMP")(term);
    },
  },
  {
    says: "REGEXP_REPLACE replaces the first match, where BigQuery's replaces all. Add 'g' as a fourth argument.",
    isAt: call(/^REGEXP_REPLACE$/, (given) => given.length === 3),
  },
  {
    says: "REGEXP_EXTRACT gives the whole match, or '' for none, where BigQuery's gives the group, or NULL. A third argument is the group, not a position. Write NULLIF(REGEXP_EXTRACT(s, pattern, 1), '').",
    isAt: (term) =>
      call(/^REGEXP_EXTRACT$/)(term) && !(term.call === "NULLIF" && term.arguments?.length === 3),
  },
  {
    says: "REGEXP_EXTRACT_ALL gives whole matches, where BigQuery's gives the group. Add 1 as a third argument.",
    isAt: call(
      /^REGEXP_EXTRACT_ALL$/,
      ([, pattern, group]) =>
        !group && (!isString(pattern) || /(?<!\\)\((?!\?)/.test(pattern?.[0]?.token.value ?? "")),
    ),
  },
  {
    says: "SUBSTR counts a position before the first character towards the length, where BigQuery's starts at the first. Start at 1.",
    isAt: call(/^SUBSTR(ING)?$/, ([, start, length]) => !!length && /^[0-]$/.test(start?.[0]?.word ?? "")),
  },
  {
    says: "TRIM, LTRIM and RTRIM leave tabs and line breaks, where BigQuery's remove them. Write TRIM(s, ' \\t\\r\\n').",
    isAt: call(
      /^[LR]?TRIM$/,
      (given) => given.length === 1 && !given[0]?.some(({ word }) => word === "FROM"),
    ),
    onSpark: true,
  },
  {
    says: "LIKE takes a backslash as itself, where BigQuery's escapes % and _ with it. Add ESCAPE '\\\\'.",
    isAt: ({ word, next }) =>
      word === "LIKE" &&
      next?.token.kind === "string" &&
      next.token.value.includes("\\") &&
      next.next?.word !== "ESCAPE",
  },
  {
    says: "FORMAT fills in {} and leaves %d or %s as it is, where BigQuery's fills those in. Write printf.",
    isAt: call(/^FORMAT$/, ([pattern]) => !isString(pattern) || !pattern?.[0]?.token.value.includes("{")),
  },
  {
    says: "A cast to STRING writes 1.0 and 1.50, and a timestamp with no +00, where BigQuery writes 1 and 1.5. For such values, write printf or strftime; for others, VARCHAR.",
    isAt: castsTo("STRING"),
  },
  {
    says: "A cast to INT64 takes the float 2.5 to 2 and the text '1.5' to 2, where BigQuery gives 3 and refuses the text. Write CAST(ROUND(x) AS BIGINT).",
    isAt: castsTo("INT64"),
  },
  {
    says: "Division by zero gives Infinity, NaN or NULL, where BigQuery stops, and a quotient of decimals is a float. Write a / NULLIF(b, 0), and cast money back to DECIMAL.",
    isAt: (term) =>
      term.word === "/"
        ? term.previous?.word !== "/" && term.next?.word !== "/" && !isNeverZero(term.next)
        : call(/^MOD$/, ([, divisor]) => !isNeverZero(divisor?.[0]))(term),
  },
  {
    says: "LOG(x) has base 10 and LOG(a, b) has base a, where BigQuery's have base e and base b. Write LN(x), or LN(a) / LN(b).",
    isAt: call(/^LOG$/),
  },
  {
    says: "^ raises to a power, where BigQuery's is exclusive or. Write xor(a, b), or POW(a, b).",
    isAt: ({ word, next }) => word === "^" && next?.word !== "@",
  },
  {
    says: "0x1F is read as 0 with the name x1F, where BigQuery reads 31. Write the number in decimal.",
    isAt: ({ word }) => /^0X[\dA-F]+$/.test(word),
  },
  {
    says: "COUNTIF gives NULL when it has nothing but NULLs to count, where BigQuery's gives 0. Write COUNT(*) FILTER (WHERE …).",
    isAt: (term) => call(/^COUNTIF$/)(term) && !/^(COALESCE|IFNULL)$/.test(term.call ?? ""),
  },
  {
    says: "array[1] is the first element, where in BigQuery it is the second. Add 1, or write list_extract(array, n).",
    isAt: ({ word, previous, inside }) =>
      word === "[" &&
      previous !== undefined &&
      (/^[([]$/.test(previous.word) || (previous.token.kind !== "symbol" && touches(previous))) &&
      !/^(ARRAY|SELECT|IN|THEN|ELSE)$/.test(previous.word) &&
      inside.length > 0 &&
      !isString(inside) &&
      !inside.some((term) => /^([:,]|(SAFE_)?(OFFSET|ORDINAL))$/.test(term.word)),
  },
  {
    says: "In UNNEST(array) AS x, x is a row that holds the element, where in BigQuery it is the element. Write UNNEST(array) AS t(x).",
    isAt: (term) => {
      const after = call(/^UNNEST$/)(term) ? term.next?.next : undefined;
      const alias = after?.word === "AS" ? after.next : after;
      const clause = /^(WHERE|GROUP|ORDER|LIMIT|UNION|ON|JOIN|LEFT|CROSS|INNER|WITH)$/;
      if (alias?.token.kind !== "word" || clause.test(alias.word) || alias.next?.word === "(") return false;
      let before = term.previous;
      while (before && !/^(SELECT|FROM|JOIN)$/.test(before.word)) before = before.previous;
      return before !== undefined && before.word !== "SELECT";
    },
  },
  {
    says: "MD5, SHA1 and SHA256 give hexadecimal text, where BigQuery's give bytes, so TO_HEX and TO_BASE64 encode it twice. Drop TO_HEX, or write unhex(MD5(s)).",
    isAt: (term) => call(/^(MD5|SHA1|SHA256)$/)(term) && term.call !== "UNHEX",
  },
  {
    says: "b'…' is text that starts with b, where BigQuery reads bytes. Write '…'::BLOB.",
    isAt: (term) => term.word === "B" && term.next?.token.kind === "string" && touches(term),
  },
  {
    says: "JSON_VALUE keeps the quotes of a string, where BigQuery's drops them. Write json_extract_string.",
    isAt: call(/^JSON_VALUE$/),
  },
  {
    says: "JSON_TYPE names DuckDB's types, such as VARCHAR, where BigQuery's says string or number.",
    isAt: call(/^JSON_TYPE$/),
  },
  {
    says: "JSON_KEYS lists the top level, where BigQuery's lists nested keys too.",
    isAt: call(/^JSON_KEYS$/),
  },
  {
    says: "An ascending ORDER BY puts NULLs last, where BigQuery puts them first, and here the order decides the result. Add NULLS FIRST or NULLS LAST.",
    isAt: ordersNulls,
    onSpark: true,
  },
  {
    says: "GROUP BY takes a name that is both a column and an alias for the column, where BigQuery takes the alias. Group by the expression, or by its position.",
    isAt: groupsByShadowedName,
    onSpark: true,
  },
  {
    says: `"Double quotes" name a column, where in BigQuery they make a string. Write 'text', or \`column\`.`,
    isAt: ({ token, previous, next }) =>
      token.kind === "quoted" &&
      !/^(AS|FROM|JOIN|TABLE|INTO|\.)$/.test(previous?.word ?? "") &&
      next?.word !== ".",
    onSpark: true,
  },
  {
    says: "In a string, \\b is a backspace and \\? is a plain ?, as in BigQuery. For a pattern, write r'…'.",
    isAt: ({ token }) => token.kind === "string" && /^['"](?:[^\\]|\\[^b?])*\\[b?]/.test(token.source),
    onSpark: true,
    inAnyProject: true,
  },
];

/** Each place in the SQL where one of these differences shows. */
export function differencesIn(
  sql: string,
  among: Difference[],
): { difference: Difference; offset: number }[] {
  return termsOf(sql).flatMap((term) =>
    among.filter((each) => each.isAt(term)).map((difference) => ({ difference, offset: term.offset })),
  );
}

/** A closing bracket is no term, so the one after it follows the opening one. */
function termsOf(sql: string): Term[] {
  const [all, outermost]: [Term[], Term[]] = [[], []];
  let bracket: Term | undefined;
  let offset = 0;
  for (const token of tokenize(sql)) {
    if (/^[)\]}]$/.test(keyword(token))) bracket = bracket?.bracket;
    else if (token.kind !== "space") {
      const term = new Term(token, offset, bracket);
      const siblings = bracket?.inside ?? outermost;
      term.previous = siblings.at(-1);
      if (term.previous) term.previous.next = term;
      siblings.push(term);
      all.push(term);
      if (/^[([{]$/.test(term.word)) bracket = term;
    }
    offset += token.source.length;
  }
  return all;
}

function commaSeparated(terms: Term[]): Term[][] {
  const parts: Term[][] = [[]];
  for (const term of terms) {
    if (term.word === ",") parts.push([]);
    else parts.at(-1)?.push(term);
  }
  return parts;
}

function isBareNumeric({ word, previous, next, bracket, call: within }: Term): boolean {
  if (!/^(NUMERIC|DECIMAL)$/.test(word) || next?.word === "(") return false;
  if (previous?.word === "AS") return /CAST$/.test(within ?? "");
  const startsDefinition = bracket && previous && (!previous.previous || previous.previous.word === ",");
  const isColumnType =
    startsDefinition && previous.token.kind !== "symbol" && !/^(SELECT|DISTINCT)$/.test(previous.word);
  return (
    previous?.word === ":" ||
    previous?.previous?.word === "COLUMN" ||
    next?.token.kind === "string" ||
    !!isColumnType
  );
}

/** The order of a whole query's rows is not kept, so it counts only in a window, an aggregate or with a LIMIT. */
function ordersNulls(term: Term): boolean {
  if (term.word !== "ORDER" || term.next?.word !== "BY") return false;
  const keys = term.next.until(AFTER_KEYS);
  const isOfQuery =
    !term.bracket || term.bracket.inside.some(({ word }) => word === "SELECT" || word === "FROM");
  if (isOfQuery && keys.at(-1)?.next?.word !== "LIMIT" && term.call !== "ARRAY") return false;
  return commaSeparated(keys).some((key) => !key.some(({ word }) => word === "DESC" || word === "NULLS"));
}

/** As in `SELECT UPPER(name) AS name … GROUP BY name`. */
function groupsByShadowedName(term: Term): boolean {
  if (term.word !== "GROUP" || term.next?.word !== "BY") return false;
  const keys = commaSeparated(term.next.until(AFTER_KEYS).slice(1)).flatMap((key) =>
    key.length === 1 ? key : [],
  );
  let select = term.previous;
  while (select && select.word !== "SELECT") select = select.previous;
  const deep = (terms: Term[]): Term[] => terms.flatMap((each) => [each, ...deep(each.inside)]);
  const nameOf = (each: Term | undefined): string | undefined => each?.token.value.toLowerCase();

  return commaSeparated(select?.until(/^FROM$/).slice(1) ?? []).some((item) => {
    const [alias, expression] = [nameOf(item.at(-1)), deep(item.slice(0, -2))];
    const isPlain = expression.length === 1 || (expression.length === 3 && expression[1]?.word === ".");
    if (item.at(-2)?.word !== "AS" || isPlain || expression.some(({ word }) => AGGREGATE.test(word)))
      return false;
    const reads = (each: Term): boolean =>
      nameOf(each) === alias && each.token.kind !== "string" && !each.arguments;
    return keys.some((key) => nameOf(key) === alias) && expression.some(reads);
  });
}
