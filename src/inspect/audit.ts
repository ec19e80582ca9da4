// Runs a project's checks on the published lake. It takes no lock, and writes nothing.
import type { Action } from "../compile/action";
import type { Project } from "../compile/project";
import { DecantError, messageOf } from "../errors";
import { planAudit } from "../plan/audit";
import { rowsBehind } from "../plan/inputs";
import { judgeFreshness, judgeSize } from "../plan/monitors";
import type { Selection } from "../plan/select";
import { audit, checkOf } from "../run/audit/audit";
import { arrivalsOf, deliveryCheck } from "../run/audit/deliveries";
import { recheck } from "../run/audit/recheck";
import { explained } from "../run/build/explain";
import type { CheckResult } from "../run/result";
import type { Reader } from "./reader";

export interface Audited {
  checks: CheckResult[];
  /** The domains of which the lake has nothing. */
  skippedDomains: string[];
}

const DAY_MS = 86_400_000;

export async function auditLake(reader: Reader, project: Project, selection: Selection): Promise<Audited> {
  const { catalog, duckDb: engine, manifest } = reader;
  const plan = planAudit(project.actions, selection, new Set(catalog.names()));
  const auditor = { catalog, engine };
  const checks: CheckResult[] = [];

  /** One check that cannot be made must not hide the others. */
  const attempt = async (
    action: Action,
    named: CheckResult,
    work: () => Promise<CheckResult[]>,
  ): Promise<void> => {
    try {
      const lacking = plan.lacking.get(action.name);
      if (lacking)
        throw new DecantError(
          `${action.file}: the lake has no ${lacking.join(", ")}. Run the project first.`,
        );
      checks.push(...(await work()));
    } catch (error) {
      const cause = await explained({ ...auditor, project }, action, error);
      if (!(cause instanceof DecantError)) throw cause;
      checks.push({ ...named, error: messageOf(cause) });
    }
  };

  for (const { table, rules } of plan.rules) {
    const named = { ...checkOf(table), model: table.name, rule: "rules", description: undefined };
    await attempt(table, named, () => recheck(auditor, table, rules));
  }
  for (const assertion of plan.assertions) {
    const rows = rowsBehind(assertion, manifest.builds);
    await attempt(assertion, checkOf(assertion), async () => [await audit(auditor, assertion, rows)]);
  }
  checks.push(...(await checkDeliveries(reader, plan.sources)));

  if (checks.length === 0) {
    throw new DecantError(
      `There is nothing to check in ${reader.lake.folder}.`,
      plan.skippedDomains.length > 0
        ? `It has no table of ${plan.skippedDomains.join(", ")}. Check --lake and --schema-suffix.`
        : "Give the models assertions or rules, or widen --tags and --actions.",
    );
  }
  return { checks, skippedDomains: plan.skippedDomains };
}

async function checkDeliveries(
  { catalog, duckDb, manifest }: Reader,
  sources: Action[],
): Promise<CheckResult[]> {
  const contracts = sources.flatMap((bronze) =>
    bronze.source ? [{ bronze, ...bronze.source.contract }] : [],
  );
  const all = await arrivalsOf(
    catalog,
    duckDb,
    contracts.map(({ source }) => source),
  );
  const checks: CheckResult[] = [];
  for (const { bronze, source, freshness } of contracts) {
    const arrivals = all.filter((each) => each.source === source);
    // The log also has the deliveries that were forgotten, or that a restore undid.
    const held = new Set(Object.values(manifest.sources[source]?.files ?? {}).map(({ hash }) => hash));
    const latest = arrivals.findLast(({ hash }) => held.has(hash));

    if (freshness) {
      // With --load-date, a run says that its files came on an earlier day.
      const days =
        (await catalog.table(bronze.name))?.files.map((file) => file.partition?.dtload ?? "") ?? [];
      const lastDayEnds = Date.parse(days.sort().at(-1) ?? "") + DAY_MS || Infinity;
      const dated = latest && { ...latest, at: Math.min(latest.at, lastDayEnds) };
      checks.push(deliveryCheck(bronze, "freshness", judgeFreshness(source, freshness, dated, Date.now())));
    }
    const earlier = arrivals.filter(({ runId }) => runId < (latest?.runId ?? 0));
    for (const arrival of arrivals.filter(({ runId, hash }) => runId === latest?.runId && held.has(hash))) {
      const message = judgeSize(source, arrival, earlier);
      if (message) checks.push(deliveryCheck(bronze, "delivery_size", { action: "warn", message }));
    }
  }
  return checks;
}
