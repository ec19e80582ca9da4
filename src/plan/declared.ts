// A declared table that landing files stand for holds what those files hold now.
import { digest } from "../compile/digest";
import type { BuildState } from "../lake/manifest";
import type { Step } from "./decide";

export interface Feeding {
  /** The files that stand for it now. */
  files: { name: string; hash: string }[];
  built: BuildState | undefined;
  isInLake: boolean;
  fullRefresh: boolean;
}

export interface Feed {
  /** None, if the table is to be left alone. */
  step?: Step;
  fingerprint: string;
  warning?: string;
}

export function decideFeed(table: string, { files, built, isInLake, fullRefresh }: Feeding): Feed {
  const fingerprint = digest(files.map(({ hash }) => hash).sort());
  const gone = (built?.files ?? []).filter((name) => !files.some((file) => file.name === name));
  const lack = `${gone.join(", ")} ${gone.length > 1 ? "are" : "is"} gone from the landing folder`;
  const feed = (work: Step["work"], cause: string): Feed => ({
    step: { work, cause, reads: {} },
    fingerprint,
  });

  if (files.length === 0)
    return { fingerprint, warning: gone.length > 0 ? `${lack}, so ${table} stays as it was.` : undefined };
  if (!isInLake) return feed("build", "it is not in the lake yet");
  if (!built?.files)
    return {
      fingerprint,
      warning: `${files[0]!.name} is not read, as something else builds ${table} in this lake.`,
    };
  if (built.fingerprint === fingerprint)
    return fullRefresh ? feed("build", "--full-refresh was given") : feed("keep", "its files are unchanged");
  const warning = gone.length > 0 ? `${lack}, so ${table} loses those rows.` : undefined;
  return { ...feed("build", "its files changed"), warning };
}
