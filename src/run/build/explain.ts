import { statementsOf, type Action } from "../../compile/action";
import { SqlError } from "../../engines/engine";
import { DecantError } from "../../errors";
import { tablesIn } from "../../sql/tokens";
import type { Context } from "../context";

/** An action's failure, in the words of its own file. */
export function explained({ catalog, engine }: Context, action: Action, error: unknown): unknown {
  const { file, name } = action;
  if (error instanceof DecantError && !action.source && !error.message.startsWith(file))
    return new DecantError(`${file}: ${error.message}`, error.nextStep);
  if (!(error instanceof SqlError)) return error;
  const isAbsent = (table: string): boolean =>
    !catalog.has(table) && !catalog.foreign(table) && error.message.includes(table.split(".")[1] ?? "");
  const absent =
    /^(Catalog Error: Table with name|\[TABLE_OR_VIEW_NOT_FOUND)/.test(error.message) &&
    statementsOf(action.script)
      .flatMap(tablesIn)
      .find((table) => action.dependencies.includes(table) && isAbsent(table));
  if (absent) {
    return new DecantError(
      `${file}: ${name} reads ${absent}, which is not in the lake.`,
      `Create it with an operation or another project, or put a Delta table at ${absent.replace(".", "/")} in the lake's folder.`,
    );
  }
  return new DecantError(
    `${file}: ${name} failed on ${engine.name}.\n${error.message}`,
    `See its SQL with: dataform compile --sql ${name}`,
  );
}
