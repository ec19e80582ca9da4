// Of several files with one content, this says which are deliveries. The rest are copies, and change nothing.
import { readingOf, seriesOf, type Reading } from "./names";

/** How many of a source's names a series has. */
export type Census = (series: string) => number;

export interface Candidate {
  name: string;
  /** Whether it already counts as a delivery, which settles a tie. */
  isDelivery?: boolean;
}

const stemSeries = ({ stem }: Reading): string => seriesOf(stem);
const folderSeries = ({ stem, folder }: Reading): string => `${stem}/${seriesOf(folder)}`;

/** Counts the first time that it is asked, as most runs find no equal files. */
export function censusOf(names: () => string[]): Census {
  let members: Map<string, Set<string>> | undefined;
  const count = (): Map<string, Set<string>> => {
    const found = new Map<string, Set<string>>();
    for (const reading of names().map(readingOf)) {
      const [byStem, byFolder] = [stemSeries(reading), folderSeries(reading)];
      found.set(byStem, (found.get(byStem) ?? new Set<string>()).add(reading.stem));
      found.set(byFolder, (found.get(byFolder) ?? new Set<string>()).add(reading.folder));
    }
    return found;
  };
  return (series) => (members ??= count()).get(series)?.size ?? 0;
}

/**
 * Those in the series with the most members; in a tie, the series that has the rows, or else the shortest name.
 * Names make a series whatever folders they are in, so that archiving splits none. Under one name, the folders do:
 * `2025/01/sales.csv`, `2025/02/sales.csv`.
 */
export function deliveriesAmong<C extends Candidate>(equal: C[], census: Census): C[] {
  if (equal.length < 2) return equal;
  const byStanding = (a: C, b: C): number =>
    Number(b.isDelivery ?? 0) - Number(a.isDelivery ?? 0) ||
    a.name.length - b.name.length ||
    (a.name < b.name ? -1 : 1);
  const grouped = (candidates: C[], keyOf: (reading: Reading) => string): C[][] => [
    ...groupBy(candidates.toSorted(byStanding), ({ name }) => keyOf(readingOf(name))).values(),
  ];
  const largest = (candidates: C[], seriesFor: (reading: Reading) => string): C[] => {
    const size = ([first]: C[]): number => census(seriesFor(readingOf(first!.name)));
    return grouped(candidates, seriesFor).sort((a, b) => size(b) - size(a))[0]!;
  };

  // x.csv and x.csv.gz are one file.
  const places = grouped(equal, ({ stem, folder }) => `${stem}/${folder}`);
  const distinct = places.flatMap((place) => place.filter(({ name }) => name === place[0]!.name));
  const namesakes = grouped(distinct, ({ stem }) => stem);
  return largest(
    namesakes.flatMap((each) => largest(each, folderSeries)),
    stemSeries,
  );
}

export function isSameStem(a: string, b: string): boolean {
  return readingOf(a).stem === readingOf(b).stem;
}

/** Whether two names, or two folders that hold one name, are equal but for their digits. */
export function isSameSeries(a: string, b: string): boolean {
  const seriesFor = isSameStem(a, b) ? folderSeries : stemSeries;
  return seriesFor(readingOf(a)) === seriesFor(readingOf(b));
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
