import type { Capped, Delivery, Quality, Run } from "../../data";
import { disclosure, html, type Child } from "../dom";
import { badge, card, note, numeric, table } from "../parts";
import { cutNote, grouped, moment } from "../text";

const RUN = { name: "Run", class: "run" };
const REST = "control.runs has them all.";

export function failuresCard(failed: Capped<Run>): Child {
  const rows = failed.shown.map((run) => [String(run.id), moment(run.startedAt), run.error]);
  return (
    failed.total > 0 &&
    card(
      "Failed runs",
      "A failed run changes no table. It leaves only its logs.",
      table([RUN, "Started", { name: "Why", class: "prose" }], rows, "grid stacked"),
      note(cutNote(failed, "latest", REST)),
    )
  );
}

export function runsCard({ runs, deliveries }: Quality): Child {
  const rows = runs.shown.map((run) => [
    String(run.id),
    run.status === "failed"
      ? badge("Failed", "bad")
      : badge(run.restoredRun ? `Restored run ${run.restoredRun}` : "Published", "good"),
    moment(run.startedAt),
    run.engine,
    run.seconds.toFixed(1),
    grouped(run.files),
    grouped(run.rowsRead),
  ]);
  return card(
    "Runs",
    "A run that finds nothing new leaves no record.",
    table(
      [RUN, "Outcome", "Started", "Engine", ...["Seconds", "Files", "Rows read"].map(numeric)],
      rows,
      "grid stacked",
    ),
    note(cutNote(runs, "latest", REST)),
    deliveries.total > 0 &&
      disclosure("The files that they read", () => filesOf(deliveries), { class: "more" }),
  );
}

function filesOf(deliveries: Capped<Delivery>): Child {
  const rows = deliveries.shown.map(({ run, source, file, status, rowsRead, note }) => [
    String(run),
    source,
    [file, note && html("p", { class: "note" }, note)],
    badge(status, status === "failed" || status === "discarded" ? "bad" : "plain"),
    grouped(rowsRead),
  ]);
  return [
    table(
      [RUN, "Source", { name: "File", class: "prose" }, "Outcome", numeric("Rows read")],
      rows,
      "grid stacked",
    ),
    note(cutNote(deliveries, "latest", "control.ingestion_log has them all.")),
  ];
}
