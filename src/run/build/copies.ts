import { SqlError } from "../../engines/engine";
import { DecantError, messageOf } from "../../errors";
import { checkColumns } from "../../lake/delta/schema";
import { name as quoted } from "../../sql/quote";
import type { Context } from "../context";
import { haveSameRows, MOST_ROWS_TO_COMPARE } from "./changes";

/** Stores a materialized view's rows as a Delta table of the same name. Returns whether it has such a table now. */
export async function writeCopy(context: Context, view: string): Promise<boolean> {
  const { catalog, engine } = context;
  const all = `SELECT * FROM ${quoted(view)}`;
  try {
    await catalog.bind(view);
    checkColumns(view, await engine.columns(all));
  } catch (error) {
    if (!(error instanceof DecantError)) throw behind(view, error);
    context.warn(
      `${view} stays a plain view, which Delta readers do not see. ${error.message} ${error.nextStep ?? ""}`,
    );
    catalog.setCopy(view, null);
    return false;
  }
  const data = await engine.write(all, context.newFolder()).catch((error: unknown) => {
    throw behind(view, error);
  });
  const published = await catalog.publishedIfWhole(view);
  if (published && (await haveSameRows(context, view, published, data, MOST_ROWS_TO_COMPARE)))
    catalog.revert(view);
  else catalog.setCopy(view, data);
  return true;
}

function behind(view: string, error: unknown): unknown {
  if (!(error instanceof SqlError)) return error;
  return new DecantError(
    `The materialized view ${view} cannot be brought up to date with its inputs.\n${messageOf(error)}`,
    "Mend the view, and select it in the same run. If its model is gone, add --prune.",
  );
}
