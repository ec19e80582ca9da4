import type { Project } from "../compile/project";
import type { Reader } from "../inspect/reader";
import { catalogueOf, columnsOf } from "./catalogue";
import { readDeclarations, titleOf } from "./dashboard/declaration";
import { evaluate } from "./dashboard/evaluate";
import type { Dashboard, Report } from "./data";
import { accountsOf } from "./quality/accounts";
import { checksOf } from "./quality/checks";
import { quarantineOf } from "./quality/quarantine";
import { deliveriesOf, runsOf } from "./quality/runs";
import { Subject } from "./subject";

/** Everything that the report shows. DuckDB does the adding up, so its size does not follow the lake's. */
export async function gatherReport(
  project: Project,
  reader: Reader,
  warn: (message: string) => void,
): Promise<Omit<Report, "licences">> {
  const { manifest, lake } = reader;
  const subject = new Subject(project, reader);
  const declarations = readDeclarations(project.folder);
  const dashboards: Dashboard[] = [];
  for (const declaration of declarations) {
    const dashboard = await evaluate(declaration, subject, warn);
    if (dashboard) dashboards.push(dashboard);
  }

  const catalogue = await catalogueOf(subject);
  const runs = await runsOf(subject, "TRUE");
  const checks = await checksOf(subject, runs.shown);
  const domains = [...new Set([...catalogue, ...checks].map((each) => each.domain))].sort();
  const titled = (id: string): string =>
    id === ""
      ? domains.length > 1
        ? "Other"
        : "Models"
      : (declarations.find((each) => each.id === id)?.title ?? titleOf(id));
  return {
    run: {
      id: manifest.runId,
      failed: manifest.status === "failed",
      finishedAt: manifest.finishedAt,
      latest: lake.retainedRuns().at(-1) ?? manifest.runId,
      isSample: manifest.landing !== undefined && "sample" in manifest.landing,
    },
    domains: domains
      .toSorted((a, b) => Number(a === "") - Number(b === ""))
      .map((id) => ({ id, title: titled(id) })),
    dashboards,
    quality: {
      runs,
      failedRuns: await runsOf(subject, "status = 'failed'"),
      deliveries: await deliveriesOf(subject),
      checks,
      accounts: await accountsOf(subject, catalogue),
      quarantine: await quarantineOf(subject),
    },
    catalogue,
    columns: await columnsOf(subject, catalogue),
  };
}
