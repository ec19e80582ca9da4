// Options that several commands share. Those that the stock command line has keep its meaning.
import { InvalidArgumentError, Option } from "commander";
import type { Overrides } from "../compile/dataform";
import { DecantError } from "../errors";

export const lake = (): Option =>
  new Option("--lake <dir>", "the lake's folder, or its s3://, az:// or abfss:// address").default("lake");

export const asOf = (): Option =>
  new Option("--as-of <run>", "read the lake as that run left it").argParser(runId);

export const memoryLimit = (): Option =>
  new Option("--memory-limit <size>", "such as 2GB; past it, work spills to disk").argParser((value) => {
    if (/^\d+(\.\d+)?\s*[KMGT]i?B$/i.test(value)) return value;
    throw new InvalidArgumentError("Give a size such as 500MB or 2GB.");
  });

export const toggle = (flag: string, description: string): Option => new Option(flag, description);

const list = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((value, before: string[] = []) => [
    ...before,
    ...value.split(",").filter(Boolean),
  ]);

export const tags = (): Option => list("--tags <tag...>", "only actions with any of these tags");
export const actions = (): Option => list("--actions <name...>", "only these actions");

export const selection = (): Option[] => [
  tags(),
  actions(),
  toggle("--include-deps", "and all that they depend on"),
  toggle("--include-dependents", "and all that depends on them"),
];

export const compilation = (): Option[] => [
  new Option("--vars <k=v,...>", "override the project's vars").argParser(vars),
  new Option("--schema-suffix <suffix>", "add _suffix to every schema").argParser(word),
  new Option("--table-prefix <prefix>", "add prefix_ to every table").argParser(word),
  new Option("--default-schema <schema>", "override the project's default schema").argParser(word),
  new Option("--assertion-schema <schema>", "override the project's assertion schema").argParser(word),
  toggle("--disable-assertions", "skip every assertion, and every warn and fail rule"),
  new Option("--timeout <duration>", "how long compiling may take, such as 30s").argParser(duration),
  // These shape the compiled graph only: a lake is one database, in one place.
  ...["--default-database <name>", "--database-suffix <suffix>", "--default-location <name>"].map((flags) =>
    new Option(flags).hideHelp(),
  ),
  ...refused("is for BigQuery", "--credentials", "--default-reservation"),
];

export const execution = (): Option[] => [
  toggle("--run-tests", "run the unit tests first, and stop if any fails"),
  new Option("--execution-timeout <duration>", "give up, publishing nothing, after such as 10m").argParser(
    duration,
  ),
  new Option(
    "--spark-wait <duration>",
    "how long to wait for a Spark server to start or to answer, such as 5m",
  ).argParser(duration),
  ...refused("is for BigQuery", "--job-labels", "--emit-lineage", "--jit-timeout", "--action-retry-limit"),
];

/** Stock options that Decant lacks, so that each is refused by name. */
export function refused(why: string, ...flags: string[]): Option[] {
  return flags.map((flag) =>
    new Option(`${flag} [value]`)
      .hideHelp()
      .preset("")
      .argParser(() => {
        throw new DecantError(`${flag} is not supported: it ${why}.`, "Leave it out.");
      }),
  );
}

/** What the `compilation` options said. */
export function overridesOf(flags: Overrides): Overrides {
  const { vars, schemaSuffix, tablePrefix, defaultSchema, assertionSchema, disableAssertions, timeout } =
    flags;
  const { defaultDatabase, databaseSuffix, defaultLocation } = flags;
  return {
    ...{ vars, schemaSuffix, tablePrefix, defaultSchema, assertionSchema, disableAssertions, timeout },
    ...{ defaultDatabase, databaseSuffix, defaultLocation },
  };
}

const MILLISECONDS: Record<string, number> = {
  "": 1,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** In milliseconds, up to the longest that a timer takes. */
function duration(value: string): number {
  const part = /(\d+(?:\.\d+)?)\s*(ms|s|m|h|d|)\s*/g;
  const total = [...value.matchAll(part)].reduce(
    (sum, [, count, unit = ""]) => sum + Number(count) * (MILLISECONDS[unit] ?? 0),
    0,
  );
  if (total >= 1 && value.replace(part, "") === "") return Math.min(Math.round(total), 2 ** 31 - 1);
  throw new InvalidArgumentError("Give a duration such as 30s, 10m or 1h30m.");
}

/** A comma starts a new pair only before `name=`, so a value can be a list. */
function vars(value: string, before: Record<string, string> = {}): Record<string, string> {
  const pairs = value.split(/,(?=[^,=]+=)/).map((pair) => {
    const at = pair.indexOf("=");
    if (at < 1) throw new InvalidArgumentError("Give pairs such as first=1,second=2.");
    return [pair.slice(0, at).trim(), pair.slice(at + 1)] as const;
  });
  return { ...before, ...Object.fromEntries(pairs) };
}

function word(value: string): string {
  if (/^\w+$/.test(value)) return value;
  throw new InvalidArgumentError("Use letters, digits and underscores only.");
}

export function runId(value: string): number {
  if (/^[1-9]\d*$/.test(value)) return Number(value);
  throw new InvalidArgumentError("Give a run's number; dataform history lists them.");
}

export function positive(value: string): number {
  if (Number(value) > 0 && Number.isFinite(Number(value))) return Number(value);
  throw new InvalidArgumentError("Give a number above zero.");
}

export function hours(value: string): number {
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value);
  throw new InvalidArgumentError("Give a number of hours, zero or more.");
}

export function isoDate(value: string): string {
  if (/^\d{4}-\d\d-\d\d$/.test(value) && new Date(value).toJSON()?.startsWith(value)) return value;
  throw new InvalidArgumentError("Give a date such as 2025-07-31.");
}
