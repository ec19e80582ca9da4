import { rowCount, type TableData } from "../../engines/engine";
import type { Contract } from "../../intake/contract";
import { repeats } from "../../plan/deliveries/versions";
import type { Context } from "../context";
import { Comparer, type Side } from "./compare";
import type { Arrival } from "./read";

/** Of one source's new files in a run, how many are named. */
const MOST_NAMED = 5;

/**
 * Warns of each new file that is mostly another's rows, as when a file was renamed and corrected between two runs.
 * @param older The rest of bronze, as this run leaves it.
 */
export async function warnOfRepeats(
  context: Context,
  contract: Contract,
  older: TableData,
  arrivals: Arrival[],
): Promise<void> {
  const sideOf = ({ label, data }: Arrival): Side => ({ label, data: { ...older, files: data.files } });
  const news = arrivals
    .filter(({ entry, data }) => entry.status === "loaded" && rowCount(data) > 0)
    .map(sideOf);
  const beside = arrivals.length > 1 ? arrivals.flatMap(({ data }) => data.files) : [];
  const others = { ...older, files: [...older.files, ...beside] };
  if (news.length === 0 || others.files.length === 0) return;

  const comparer = new Comparer(context.local, contract);
  const suspects = await comparer.suspects(news, others);
  const named = new Set<string>();
  // Of two new files the later comes first, as it is the one that repeats the other.
  for (const side of news.reverse()) {
    const { label, data } = side;
    const other = suspects.get(label)?.find((each) => !named.has(each));
    if (other === undefined) continue;
    if (named.size === MOST_NAMED)
      return context.warn(`More files of ${contract.source} may repeat the rows of others.`);
    const shared = await comparer.shared(side, { data: others, label: other });
    const warning = repeats({ label, rows: rowCount(data), other, shared }, contract);
    if (warning === undefined) continue;
    context.warn(warning);
    named.add(label);
  }
}
