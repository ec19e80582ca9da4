import type { Action } from "../../compile/action";
import { decideCopy } from "../../plan/copies";
import type { Context } from "../context";
import type { Draft } from "../draft";

/**
 * Brings every materialized view's table up to date, whether or not the run selected it, so that none is ever published
 * behind its inputs. `selected` decides only which views are materialized.
 */
export async function materialize(
  draft: Draft,
  selected: Action[],
  { context, fullRefresh }: { context: () => Promise<Context>; fullRefresh?: boolean },
): Promise<void> {
  const { catalog } = draft;
  const { copies } = draft.state;
  for (const { name, kind, materialized } of selected) {
    if (kind !== "view" || !(name in catalog.views)) continue;
    if (materialized) copies[name] = (!fullRefresh && copies[name]) || {};
    else delete copies[name];
  }
  for (const view of Object.keys(catalog.views)) {
    const copy = copies[view];
    if (!copy) {
      if (catalog.hasCopy(view)) catalog.setCopy(view, null);
      continue;
    }
    const { work, reads } = decideCopy(view, catalog.hasCopy(view) ? copy : {}, draft.contents());
    if (work === "keep") continue;
    const { writeCopy } = await import("./copies");
    if (await writeCopy(await context(), view)) copies[view] = { reads };
  }
}
