import type { Setting } from "../../intake/setting";
import type { Grid, Unit } from "../data";

const TEXT = String.raw`(?:"[^"]*"|[^#0-9";?@*_\\[\]])*?`;
const PATTERN = new RegExp(
  String.raw`^(${TEXT})((?:#[#,]*)?(?:0[0,]*)?)(?<=[#0])(?:\.(0*)(#*))?(,*)(?![.,])(${TEXT})$`,
  "u",
);
const EXAMPLES = 'Write it as a spreadsheet does, in quotes: "#,##0", "$#,##0.00" or "0.0%".';
const MOST_PLACES = 20;

/** A spreadsheet's number format. Its separators are always `,` and `.`; the locale says how they are shown. */
export function parseFormat(setting: Setting): Unit {
  const pattern = patternOf(setting);
  const [, before = "", whole, fixed = "", optional = "", thousands = "", after = ""] =
    PATTERN.exec(pattern) ?? [];
  if (!whole || (fixed + optional).length > MOST_PLACES || /,(?![#0]{3}(,|$))/.test(whole)) {
    const hint = /\.[#0]+,[#0]|,0{1,2}$/.test(pattern)
      ? " For 1.234,50, keep those and set locale: pt-BR or the like."
      : "";
    setting.refuse(`"${pattern}" is not a number format.`, EXAMPLES + hint);
  }
  const isPercent = (before + after).replace(/"[^"]*"/g, "").includes("%");
  return {
    prefix: before.replaceAll('"', ""),
    suffix: after.replaceAll('"', ""),
    digits: {
      whole: Math.min(21, Math.max(1, whole.replace(/[#,]/g, "").length)),
      places: [fixed.length, fixed.length + optional.length],
      isGrouped: whole.includes(","),
      shift: (isPercent ? 2 : 0) - 3 * thousands.length,
    },
  };
}

/** Without quotes, YAML takes `#,##0` for a comment. */
function patternOf(setting: Setting): string {
  try {
    return setting.text();
  } catch {
    return setting.refuse(`${setting.key} has no pattern.`, EXAMPLES);
  }
}

/** In binary, 0.15 / 6 falls just short of 0.025 and would round down. Like a spreadsheet, a format goes by 15 digits. */
export function withoutNoise({ columns, rows }: Grid): Grid {
  const settled = (cell: string): string =>
    Math.abs(Number(cell)) < 1e12 ? String(Number(Number(cell).toPrecision(15))) : cell;
  return {
    columns,
    rows: rows.map((row) =>
      row.map((cell, index) => (cell && columns[index]!.isFloat ? settled(cell) : cell)),
    ),
  };
}

export function parseLocale(setting: Setting): string {
  const tag = setting.text().replace("_", "-");
  const isKnown =
    /^[a-z]{2,3}(-[a-z]{4})?(-([a-z]{2}|\d{3}))?$/i.test(tag) &&
    Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  return isKnown
    ? tag
    : setting.refuse(`"${setting.text()}" is not a locale.`, "Use one such as en, pt-BR or de-CH.");
}
