// Keeps a database's password out of the errors that repeat a mistyped command line.
import type { Command } from "commander";
import { DecantError } from "../errors";
import { isPostgresUrl } from "../export/destination";

const TAKE_URLS = ["to", "export"];

/** Call it before adding commands, which copy the program's output settings. */
export function guardPasswords(program: Command): void {
  program.configureOutput({
    outputError: (text, write) =>
      write(process.argv.reduce((all, word) => all.replaceAll(...maskOf(word)), text)),
  });
  // Taken for a folder or a table's name, it would be printed, or written to disk.
  program.hook("preAction", (_, command) => {
    const values = Object.entries(command.opts()).flatMap(([key, value]) =>
      TAKE_URLS.includes(key) ? [] : value,
    );
    if (![...command.args, ...values].some((value) => typeof value === "string" && isPostgresUrl(value)))
      return;
    throw new DecantError(
      "A PostgreSQL URL stands where none is expected.",
      "It goes after export --to, or after run --export.",
    );
  });
}

/** All of a word from where a password may start, and what to print for it. */
function maskOf(word: string): [string, string] {
  const [found = "", start] = /(:\/\/[^:]*:(?=.*@)|\bpassword\s*=).*/is.exec(word) ?? [];
  return [found, start ? `${start}***` : ""];
}
