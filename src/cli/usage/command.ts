import type { Command, Option } from "commander";

/** A command's name, arguments and options. Its code loads only when it is used. */
export function command<Arguments extends unknown[]>(
  usage: string,
  description: string,
  options: Option[],
  load: () => Promise<{ default: (...given: Arguments) => Promise<void> }>,
): (program: Command) => void {
  return (program) => {
    const added = program.command(usage).description(description);
    for (const option of options) added.addOption(option);
    added.action(async (...given) => (await load()).default(...(given as Arguments)));
  };
}
