import { subscribe } from "node:diagnostics_channel";
import { DOWNLOADS, type DownloadProgress } from "../intake/remote/progress";
import { printable, printNotice } from "./output";

/** A download that is smaller is over before a line about it could be read. */
const WORTH_A_LINE = 1e6;
const REDRAW_MS = 100;

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/** Names each large download and, on a terminal, counts its bytes. */
export function showDownloads(): void {
  const { stderr } = process;
  let drawnAt = 0;
  subscribe(DOWNLOADS, (message) => {
    const { what, bytes, total, stage } = message as DownloadProgress;
    if (total !== undefined && total < WORTH_A_LINE) return;
    const isLive = stderr.isTTY && process.env.TERM !== "dumb";
    if (stage === "under way" && (!isLive || Date.now() - drawnAt < REDRAW_MS)) return;
    if (isLive) stderr.write("\r\x1b[K");
    if (stage === "begun")
      printNotice(`Downloading ${printable(what)}${total ? ` (${megabytes(total)})` : ""}.`);
    if (stage !== "under way") return;
    drawnAt = Date.now();
    stderr.write(total ? `${Math.floor((100 * bytes) / total)}%  ${megabytes(bytes)}` : megabytes(bytes));
  });
}
