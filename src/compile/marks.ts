import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Action } from "./action";

/** How `init --from` and `add` start the comment above a line that the files could not settle. */
export const MARK = "# CHECK:";
const MOST_PLACES = 5;

/** A guess that nobody has looked at is still a guess, so each run says where they are. */
export function uncheckedGuesses(root: string, actions: Action[]): string[] {
  const places = actions.flatMap(({ source }) => {
    const lines = source ? readFileSync(join(root, source.contract.file), "utf8").split("\n") : [];
    return lines.flatMap((line, index) =>
      line.trimStart().startsWith(MARK) ? `${source?.contract.file}:${index + 1}` : [],
    );
  });
  if (places.length === 0) return [];
  const more = places.length > MOST_PLACES ? ` and ${places.length - MOST_PLACES} more` : "";
  return [
    `These lines are marked CHECK, as the files could not settle them: ${places.slice(0, MOST_PLACES).join(", ")}${more}. Confirm or mend each, and delete its comment.`,
  ];
}
