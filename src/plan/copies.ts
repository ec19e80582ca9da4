// A materialized view is read as a view, and is also stored as a Delta table for other programs.
import type { CopyState } from "../lake/manifest";
import { tableKey } from "../sql/uses";
import type { Step } from "./decide";
import { describeMoved, moved, trace, type Contents } from "./reads";

/** Whether a view's stored copy must be written again. That holds whether or not a run has selected the view. */
export function decideCopy(view: string, copy: CopyState, contents: Contents): Step {
  const { reads, unrepeatable } = trace({ names: [tableKey(view)], sources: [] }, contents);
  const inputs = copy.reads ? moved(copy.reads, reads, contents) : [];
  const cause =
    (!copy.reads && "its rows are to be stored") ||
    (inputs.includes(view) && "its SQL changed") ||
    (inputs.length > 0 && describeMoved(inputs)) ||
    unrepeatable;
  return { work: cause ? "build" : "keep", cause: cause || "its inputs are unchanged", reads };
}
