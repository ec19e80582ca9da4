import type { Report } from "../../data";
import type { Child } from "../dom";
import { figures, heading } from "../parts";
import { counted, grouped, share } from "../text";
import { accountsCard } from "./accounts";
import { checksCard } from "./checks";
import { quarantineCard } from "./quarantine";
import { failuresCard, runsCard } from "./runs";

export function qualityPage({ quality, domains, run }: Report): Child {
  const { checks, quarantine, runs, failedRuns } = quality;
  const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);
  // Two models can answer for one source, whose rows were still read once.
  const read = sum([...new Map(quality.accounts.map((each) => [each.source, each.read])).values()]);
  const quarantined = sum(quarantine.map((each) => each.total));
  const clean = checks.filter((check) => check.last.failed === 0).length;
  const failures = failuresCard(failedRuns);
  return [
    heading("Quality", "What was read, what was checked, and every row that was set aside."),
    figures([
      ...(quality.accounts.length > 0
        ? [
            {
              title: "Rows read",
              value: grouped(read),
              description: `from ${counted(quality.accounts.length, "source")}`,
            },
          ]
        : []),
      {
        title: "Rows in quarantine",
        value: grouped(quarantined),
        description: read > 0 ? `${share(quarantined, read)} of those read` : undefined,
      },
      {
        title: "Checks met",
        value: `${clean} of ${checks.length}`,
        description: "by every row, when last made",
      },
      { title: "Runs", value: grouped(runs.total), description: `${grouped(failedRuns.total)} failed` },
    ]),
    run.failed && failures,
    accountsCard(quality.accounts),
    checksCard(quality, domains),
    quarantineCard(quarantine),
    !run.failed && failures,
    runsCard(quality),
  ];
}
