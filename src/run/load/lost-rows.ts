import { figure } from "../../intake/limits";
import { text } from "../../sql/quote";
import type { Context } from "../context";
import { DUPLICATES } from "../control";

/** Warns of each new file whose rows were superseded while an older file outranks it. Call it once models are built. */
export async function warnOfLostRows({ deliveries, catalog, local, warn }: Context): Promise<void> {
  const suspects = [...deliveries.values()].flatMap(({ outranked, contract }) =>
    outranked.map((each) => ({ ...each, contractFile: contract.file })),
  );
  const ledger = suspects.length > 0 ? await catalog.table(DUPLICATES) : undefined;
  if (!ledger) return;
  await local.bindTable("deliveries.set_aside", ledger);
  const losses = await local.query(`
    SELECT source_file, model, COUNT(*) AS lost FROM \`deliveries.set_aside\`
    WHERE outcome = 'superseded' AND source_file IN (${suspects.map(({ label }) => text(label)).join(", ")})
    GROUP BY ALL ORDER BY lost DESC, model`);
  for (const { label, by, contractFile } of suspects) {
    const loss = losses.find(({ source_file }) => source_file === label);
    if (!loss) continue;
    warn(
      `${label} lost ${figure(Number(loss.lost))} of its rows in ${String(loss.model)}, where the older ${by} ranks later by name. ` +
        `If the newer file should win, set "order: modified" in ${contractFile}.`,
    );
  }
}
