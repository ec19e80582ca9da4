import { QUARANTINE } from "../../run/control";
import { name, text } from "../../sql/quote";
import type { Quarantined } from "../data";
import { clipped } from "../grid";
import type { Subject } from "../subject";

const MOST_PER_RULE = 25;
const MOST_IN_ALL = 500;
const LONGEST_RECORD = 1500;

/** For each rule, how many rows it holds in quarantine, and the first few of the latest runs'. */
export async function quarantineOf(subject: Subject): Promise<Quarantined[]> {
  const rules = await subject.query(
    `SELECT model, rule, COUNT(*) AS total FROM ${name(QUARANTINE)} GROUP BY ALL ORDER BY model, rule`,
  );
  const each = Math.min(MOST_PER_RULE, Math.ceil(MOST_IN_ALL / rules.length));
  const order = "run_id DESC, source_file, source_row, record";
  const found: Quarantined[] = [];
  for (const row of rules) {
    const [model, rule] = [String(row.model), String(row.rule)];
    const rows = await subject.query(`
      SELECT source_file, source_row, run_id, record FROM ${name(QUARANTINE)}
      WHERE model = ${text(model)} AND rule = ${text(rule)} ORDER BY ${order} LIMIT ${each}`);
    const shown = rows.map(({ source_file, source_row, run_id, record }) => ({
      file: clipped(source_file),
      line: clipped(source_row),
      run: Number(run_id),
      content: clipped(record, LONGEST_RECORD) ?? "",
    }));
    found.push({ model, rule, domain: subject.domainOf(model), total: Number(row.total), shown });
  }
  return found;
}
