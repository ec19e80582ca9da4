import type { Row } from "../../engines/engine";
import { QUALITY_LOG } from "../../run/control";
import { name } from "../../sql/quote";
import type { Check, Measurement, Run } from "../data";
import { clipped } from "../grid";
import type { Subject } from "../subject";

const SAMPLE_ROWS = 5;

/** Each check with its results in `runs`. A run checks only what it builds, so the last result may be older. */
export async function checksOf(subject: Subject, runs: Run[]): Promise<Check[]> {
  const since = runs.at(-1)?.id ?? 0;
  const rows = await subject.query(`
    WITH results AS (
      SELECT model, rule, run_id, MAX(action) AS action, MAX(sample) AS sample,
        {run: run_id, checked: SUM(rows_checked), failed: SUM(rows_failed)} AS result
      FROM ${name(QUALITY_LOG)} GROUP BY model, rule, run_id
    )
    SELECT model, rule,
      arg_max(action, run_id) AS action,
      to_json(arg_max(result, run_id)) AS last,
      to_json(list(result ORDER BY run_id) FILTER (run_id >= ${since})) AS history,
      arg_max(sample, run_id) AS sample,
      MAX(run_id) FILTER (sample IS NOT NULL) AS sample_run
    FROM results GROUP BY model, rule ORDER BY model, rule`);

  const failedRuns = new Set(runs.filter((run) => run.status === "failed").map((run) => run.id));
  return rows.flatMap((row): Check[] => {
    const [model, rule] = [String(row.model), String(row.rule)];
    const last = JSON.parse(String(row.last)) as Measurement;
    const action = subject.action(model);
    const declared =
      action && subject.rulesOn(action).find((each) => each.model === model && each.rule === rule);
    // The log never forgets, so it also has rules that were removed and tables that were dropped.
    const isInForce = Object.hasOwn(subject.reader.manifest.builds, model) && (declared || !action);
    if (!isInForce && !failedRuns.has(last.run)) return [];
    return [
      {
        model,
        rule,
        action: row.action as Check["action"],
        description: declared?.description,
        domain: subject.domainOf(model),
        last,
        history: (JSON.parse(String(row.history)) as Measurement[] | null) ?? [],
        sample: sampleOf(row),
      },
    ];
  });
}

function sampleOf({ sample, sample_run }: Row): Check["sample"] {
  if (typeof sample !== "string") return undefined;
  const rows = (JSON.parse(sample) as Row[]).slice(0, SAMPLE_ROWS);
  const names = Object.keys(rows[0] ?? {});
  return {
    run: Number(sample_run),
    columns: names.map((name) => ({ name, kind: "text" })),
    rows: rows.map((row) => names.map((name) => clipped(row[name]))),
  };
}
