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

/** How many letters must be added, dropped, replaced or swapped with a neighbour. */
export function slipsBetween(a: string, b: string): number {
  const width = b.length + 1;
  const slips: number[] = [];
  const at = (i: number, j: number): number => slips[i * width + j] ?? 0;
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      if (i === 0 || j === 0) {
        slips.push(i + j);
        continue;
      }
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]);
      slips.push(
        Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, replaced, swapped ? at(i - 2, j - 2) + 1 : Infinity),
      );
    }
  }
  return at(a.length, b.length);
}
