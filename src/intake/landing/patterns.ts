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
    const base = name.slice(name.lastIndexOf("/") + 1);
    const unpacked = base.replace(/\.gz$/i, "");
    const matching = patterns.filter(({ regex }) => regex.test(base) || regex.test(unpacked));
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

function toRegex(glob: string): RegExp {
  const escaped = glob.normalize().replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "isu");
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
