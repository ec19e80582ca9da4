import { slipsBetween } from "../slips";

/** The choice that `word` is most likely a slip for, if any is that near. Letter case plays no part. */
export function likeliest(word: string, choices: Iterable<string>): string | undefined {
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let least = Math.max(1, Math.floor(wanted.length / 3)) + 1;
  for (const choice of choices) {
    const other = choice.toLowerCase();
    // A name with a part added or dropped, as `total` for `order_total`, comes after one with a single slip.
    const isPart =
      Math.min(other.length, wanted.length) > 3 && (other.includes(wanted) || wanted.includes(other));
    if (choice === word || (!isPart && Math.abs(choice.length - word.length) >= least)) continue;
    const slips = Math.min(slipsBetween(wanted, other), isPart ? 1.5 : Infinity);
    if (slips < least && slips < word.length) [best, least] = [choice, slips];
  }
  return best;
}

/** For `schema.name`, where the schema may be left out. A long schema must not make unlike names seem alike. */
export function likeliestTable(table: string, tables: string[]): string | undefined {
  const short = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
  const others = tables.filter((each) => each !== table);
  const shorts = others.map(short);
  const name = shorts.includes(short(table)) ? short(table) : likeliest(short(table), shorts);
  const namesakes = others.filter((each) => short(each) === name);
  return namesakes.sort((a, b) => slipsBetween(table, a) - slipsBetween(table, b))[0];
}

/** `Did you mean "a", "b" or "c"?` */
export function didYouMean(...choices: string[]): string {
  const quoted = choices.map((choice) => `"${choice}"`);
  return `Did you mean ${[quoted.slice(0, -1).join(", "), quoted.at(-1)].filter(Boolean).join(" or ")}?`;
}
