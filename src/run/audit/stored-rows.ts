import { DecantError } from "../../errors";
import type { Rules } from "../../plan/audit";
import { explained } from "../build/explain";
import type { Context } from "../context";
import { recheck } from "./recheck";

/** Checks rules on the rows that tables already had. */
export async function checkStoredRows(context: Context, wanted: Rules[]): Promise<void> {
  const broken: string[] = [];
  for (const { table, rules } of wanted) {
    const checks = await recheck(context, table, rules).catch(async (error: unknown) => {
      throw await explained(context, table, error);
    });
    for (const check of checks) {
      if (check.skipped) context.warn(`${table.name}: ${check.rule} was not checked, as ${check.skipped}.`);
      else context.result.checks.push(check);
      if (check.action === "fail" && check.rowsFailed > 0)
        broken.push(`${table.file}: ${table.name} breaks ${check.rule}.`);
    }
  }
  if (broken.length > 0) throw new DecantError(broken.join("\n"), "Mend the rows shown, and run again.");
}
