import { DecantError } from "../../errors";
import type { Contract } from "../contract";

interface Pattern {
  contract: Contract;
  glob: string;
  regex: RegExp;
}

/**
 * Returns a function that gives the sources of a file. Where several patterns match, the narrowest wins, so
 * `loans_late*` beats `loans*`. Sources with the very same pattern all take the file.
 */
export function sourceMatcher(contracts: Contract[]): (name: string) => string[] {
  const patterns = contracts.flatMap((contract) =>
    contract.patterns.map((glob): Pattern => ({ contract, glob, regex: toRegex(glob) })),
  );
  return (name) => {
    // An archive is a folder if a pattern names it, and otherwise its entries lie where it does.
    const paths = [name, name.replace(/[^/]*\.zip\//i, "")];
    const spellings = [...new Set(paths.flatMap((path) => [path, path.replace(/\.gz$/i, "")]))];
    const matching = patterns.filter(({ regex }) => spellings.some((path) => regex.test(path)));
    const narrowest = matching.filter((one) => !matching.some((other) => isNarrower(other, one)));
    const [first] = narrowest;
    const rival = narrowest.find((other) => other.contract !== first?.contract && !isSame(other, first));
    if (first && rival) {
      throw new DecantError(
        `${name} matches two sources: "${first.glob}" in ${first.contract.file} and "${rival.glob}" in ${rival.contract.file}.`,
        "Rename the file, or narrow one of the patterns.",
      );
    }
    return [...new Set(narrowest.map(({ contract }) => contract.source))];
  };
}

/** A pattern matches the end of a path, from any folder. `*` stays within a name, and `**` is any run of folders. */
function toRegex(glob: string): RegExp {
  const names = glob
    .normalize()
    .replace(/(^|\/)\*\*$/, "$1**/*")
    .split("/");
  const parts = names.map((name, index) => {
    if (name === "**") return "(?:.*/)?";
    const escaped = name.replace(/[.+^${}()|[\]\\]/g, "\\$&");
    return escaped.replaceAll("?", "[^/]").replace(/\*+/g, "[^/]*") + (index < names.length - 1 ? "/" : "");
  });
  return new RegExp(`(?:^|/)${parts.join("")}$`, "isu");
}

function isSame(one: Pattern, other?: Pattern): boolean {
  return one.glob.toLowerCase() === other?.glob.toLowerCase();
}

/** Whether `one` spells out all that `other` does, and more. */
function isNarrower(one: Pattern, other: Pattern): boolean {
  const within = (inner: Pattern, outer: Pattern): boolean => toRegex(`*${outer.glob}*`).test(inner.glob);
  if (within(one, other) !== within(other, one)) return within(one, other);
  return other.regex.test(one.glob) && !one.regex.test(other.glob);
}
