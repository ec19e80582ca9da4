// Downloads start deep within several commands, so their progress goes to whoever listens on a channel.
import { channel } from "node:diagnostics_channel";

export const DOWNLOADS = "decant:downloads";

export interface DownloadProgress {
  what: string;
  bytes: number;
  /** A server need not say. */
  total?: number;
  stage: "begun" | "under way" | "ended";
}

export async function withProgress<T>(
  what: string,
  total: number | undefined,
  work: (onBytes: (count: number) => void) => Promise<T>,
): Promise<T> {
  let bytes = 0;
  const tell = (stage: DownloadProgress["stage"]): void =>
    channel(DOWNLOADS).publish({ what, bytes, total, stage });
  tell("begun");
  return work((count) => {
    bytes += count;
    tell("under way");
  }).finally(() => tell("ended"));
}
