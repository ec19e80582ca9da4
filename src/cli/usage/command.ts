import type { Command, Option } from "commander";

const BOOLEAN = /^(true|false)$/i;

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
    acceptBooleanValues(added);
    added.action(async (...given) => (await load()).default(...(given as Arguments)));
  };
}

/** As on the stock command line, a flag may be `--flag=true`, `--flag false` or `--no-flag`. The last one counts. */
function acceptBooleanValues(added: Command): void {
  const toggle = (flag: string): Option | undefined =>
    added.options.find((option) => option.long === flag && !option.required && !option.optional);
  const parseOptions = added.parseOptions.bind(added);

  added.parseOptions = (given) => {
    const words = [...given];
    const isOn = new Map<Option, boolean>();
    for (let at = 0; at < words.length && words[at] !== "--"; at++) {
      const [, flag = "", attached] = /^(--[^=]+)(?:=([^]*))?$/.exec(words[at] ?? "") ?? [];
      const option = toggle(flag) ?? toggle(flag.replace(/^--no-/, "--"));
      if (!option?.long) continue;
      const value = attached ?? (BOOLEAN.test(words[at + 1] ?? "") ? words.splice(at + 1, 1).join() : "true");
      if (!BOOLEAN.test(value)) added.error(`error: option '${flag}' takes true or false, not '${value}'.`);
      isOn.set(option, (value.toLowerCase() === "true") === (flag === option.long));
      // One that is off stays in its place for now, since it may end a list such as --tags a b.
      words[at] = option.long;
    }
    const parsed = parseOptions(words);
    for (const [option, on] of isOn)
      if (!on) added.setOptionValue(option.attributeName(), option.negate || undefined);
    return parsed;
  };
}
