import { existsSync } from "node:fs";
import { join } from "node:path";
import { listed } from "../../intake/headers";
import { isAddress } from "../../lake/address";
import type { SourceState } from "../../lake/sources";
import { nameOf } from "../../plan/deliveries/names";
import type { Journal } from "../journal";

/**
 * A bronze model that is renamed starts again from the landing folder, so all that follows it lacks the archived files.
 * @param orphans The tables whose models are gone.
 */
export function warnOfArchivedRows(
  sources: Record<string, SourceState>,
  orphans: string[],
  journal: Journal,
  prune = false,
): void {
  const all = Object.values(sources);
  const orphaned = all.filter(({ model = "" }) => orphans.includes(model));
  if (orphaned.length === 0) return;
  const heldElsewhere = new Set(
    all.flatMap((each) => (orphaned.includes(each) ? [] : Object.values(each.files).map(({ hash }) => hash))),
  );
  for (const { model, folder, files } of orphaned) {
    // No run follows these files any more, so one may have left unseen.
    const hasLeft = (label: string): boolean =>
      folder !== undefined &&
      !isAddress(folder) &&
      !existsSync(join(folder, nameOf(label).replace(/(\.zip)\/.*$/i, "$1")));
    const archived = Object.entries(files).flatMap(([label, { hash, rowsRead, gone }]) =>
      rowsRead > 0 && !heldElsewhere.has(hash) && (gone || hasLeft(label)) ? label : [],
    );
    if (archived.length === 0) continue;
    const step = prune
      ? "They go with it; dataform restore brings them back."
      : "If its model was renamed, the new one lacks them: put those files back, or give the model its old name.";
    journal.warning(
      `${model} has the rows of files that have left the landing folder: ${listed(archived)}. ${step}`,
    );
  }
}
