import type { Observer } from "../run/result";
import { paint, printNotice, printWarning } from "./output";

const BAR_WIDTH = 20;

/** Prints notices and warnings and, on a terminal, keeps one line of progress below them. */
export function terminalObserver(): Observer & { clear(): void } {
  const { stderr } = process;
  let isShowing = false;
  const clear = (): void => {
    if (isShowing) stderr.write("\r\x1b[K");
    isShowing = false;
  };
  const above = (print: (message: string) => void) => (message: string) => {
    clear();
    print(message);
  };
  return {
    clear,
    notice: above(printNotice),
    warning: above(printWarning),
    progress({ done, total, running }) {
      if (!stderr.isTTY || process.env.TERM === "dumb") return;
      const filled = Math.round((BAR_WIDTH * done) / total);
      const bar =
        paint("green", "━".repeat(filled), stderr) + paint("dim", "─".repeat(BAR_WIDTH - filled), stderr);
      const label = ` ${done}/${total}  ${running.join(", ")}`;
      stderr.write(`\r\x1b[K${bar}${label.slice(0, Math.max(0, (stderr.columns || 80) - BAR_WIDTH - 1))}`);
      isShowing = true;
    },
  };
}
