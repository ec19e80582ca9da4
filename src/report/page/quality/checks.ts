import type { Check, Measurement, Quality, Report, Rule } from "../../data";
import { disclosure, html, type Child } from "../dom";
import { badge, card, gridTable, legend, note, numeric, table, type Tone } from "../parts";
import { counted, grouped, share } from "../text";

const OUTCOMES: Record<Rule["action"], [string, Tone]> = {
  fail: ["stopped the run", "bad"],
  drop: ["quarantined", "warn"],
  warn: ["kept, with a warning", "warn"],
};

const ACTIONS: Record<Rule["action"], string> = { fail: "stops the run", drop: "quarantines", warn: "warns" };

/** What a check does about a row that breaks it. */
export function actionOf(action: Rule["action"]): HTMLElement {
  return badge(ACTIONS[action]);
}

const toneOf = (check: Check, { failed }: Measurement): Tone =>
  failed === 0 ? "good" : OUTCOMES[check.action][1];

export function checksCard({ checks, runs }: Quality, domains: Report["domains"]): Child {
  const ids = runs.shown.map((run) => run.id).toReversed();
  const earlier = runs.total > ids.length ? " control.quality_log has the earlier ones." : "";
  const span =
    ids.length > 1 ? `One mark per run, from ${ids[0]} to ${ids.at(-1)}.${earlier}` : "One mark per run.";
  const sections = domains.map(({ id, title }) => {
    const own = checks.filter((check) => check.domain === id);
    const broken = own.filter((check) => [check.last, ...check.history].some((each) => each.failed > 0));
    const clean = own.filter((check) => !broken.includes(check));
    const rows = (some: Check[]): Child => some.map((check) => checkRow(check, ids));
    return (
      own.length > 0 && [
        html("h3", {}, title),
        rows(broken.toSorted((a, b) => Number(b.action === "fail") - Number(a.action === "fail"))),
        clean.length > 0 &&
          disclosure(
            `${counted(clean.length, broken.length > 0 ? "other check" : "check")} that every row met`,
            () => rows(clean),
            {
              class: "more",
            },
          ),
      ]
    );
  });
  return card(
    "Checks across runs",
    `${span} A run checks only the rows that it builds.`,
    checks.length === 0
      ? note("No run has made a check.")
      : legend([
          ["Met", "var(--good-mark)"],
          ["Warned or quarantined", "var(--warn-mark)"],
          ["Stopped the run", "var(--bad-mark)"],
          ["Not made", "var(--line)"],
        ]),
    sections,
  );
}

/** The last result, in a few words. */
export function resultOf(check: Check): HTMLElement {
  const { checked, failed } = check.last;
  return failed === 0
    ? badge("Met", "good")
    : badge(`${grouped(failed)} of ${counted(checked, "row")}`, toneOf(check, check.last));
}

function checkRow(check: Check, runIds: number[]): HTMLElement {
  const cells = runIds.map((id) => {
    const result = check.history.find((each) => each.run === id);
    const what = result
      ? `${grouped(result.failed)} of ${counted(result.checked, "row")} broke it`
      : "not made";
    return html("i", { class: result && toneOf(check, result), title: `Run ${id}: ${what}` });
  });
  const summary = [
    html("span", { class: "name" }, html("b", {}, check.rule), html("small", {}, check.model)),
    html("span", { class: "action" }, check.last.failed > 0 ? OUTCOMES[check.action][0] : ""),
    html("span", { class: "result" }, resultOf(check)),
    html("span", { class: "strip" }, cells),
  ];
  return disclosure(summary, () => checkDetails(check), { class: "row" });
}

function checkDetails({ description, action, history, last, sample }: Check): Child {
  const results = (history.length > 0 ? history : [last]).toReversed();
  return [
    html("p", {}, actionOf(action), " ", description && html("code", {}, description)),
    table(
      ["Run", "Rows checked", "Rows that broke it", "Share"].map(numeric),
      results.map(({ run, checked, failed }) => [
        String(run),
        grouped(checked),
        grouped(failed),
        share(failed, checked),
      ]),
      "grid snug",
    ),
    sample && [note(`Some of the rows that broke it in run ${sample.run}:`), gridTable(sample)],
  ];
}
