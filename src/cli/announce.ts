import type { TestCase } from "./junit";
import type { Outcome } from "./notify";

export interface Audience {
  junit?: string;
  notify?: string;
}

/** Tells a CI service and a webhook how a run or an audit went. `others` are test cases beside its checks. */
export async function announce(
  { junit, notify }: Audience,
  outcome: Outcome,
  others: TestCase[] = [],
): Promise<void> {
  if (notify) await (await import("./notify")).notify(notify, outcome);
  if (junit === undefined) return;
  const { checkCase, writeJunit } = await import("./junit");
  const { command, checks = [], error } = outcome;
  const cases = [...checks.map(checkCase), ...others];
  // Without this, a run that stopped before any check failed would look green.
  const whole = { suite: "dataform", name: command };
  const isExplained = cases.some((each) => each.outcome === "failure");
  if (error && !isExplained)
    cases.push({ ...whole, outcome: "error", message: error.message, details: error.nextStep });
  if (cases.length === 0) cases.push({ ...whole, outcome: "passed" });
  writeJunit(junit, command, cases);
}
