import { DUPLICATES, QUARANTINE } from "../../run/control";
import { name } from "../../sql/quote";
import type { Account, Entry } from "../data";
import type { Subject } from "../subject";

/** Where each source's rows went. Every term is counted by itself, so the page can show a sum that is off. */
export async function accountsOf(subject: Subject, catalogue: Entry[]): Promise<Account[]> {
  const setAside = await subject.query(`
    SELECT model, outcome, COUNT(*) AS n FROM ${name(DUPLICATES)} GROUP BY ALL
    UNION ALL
    SELECT model, 'quarantined', COUNT(*) FROM ${name(QUARANTINE)} GROUP BY ALL`);
  const count = (outcome: string, ...models: string[]): number =>
    setAside
      .filter((row) => row.outcome === outcome && models.includes(String(row.model)))
      .reduce((sum, row) => sum + Number(row.n), 0);

  const sources = Object.entries(subject.reader.manifest.sources).sort(([a], [b]) => (a < b ? -1 : 1));
  return sources.flatMap(([source, { model: bronze = "", files }]) => {
    const taken = Object.values(files);
    const built = catalogue.filter((entry) => entry.rows !== undefined);
    const heirs = built.filter((entry) => subject.action(entry.name)?.accountsFor === bronze);
    // With no model that answers for them, rows can be followed as far as bronze.
    const keepers = heirs.length > 0 ? heirs : built.filter((entry) => entry.name === bronze);
    return keepers.map(({ name: model, domain, rows = 0 }) => ({
      source,
      domain,
      model,
      files: taken.length,
      read: taken.reduce((sum, file) => sum + file.rowsRead, 0),
      kept: rows,
      duplicates: count("duplicate", model),
      superseded: count("superseded", model),
      quarantined: count("quarantined", bronze, model),
    }));
  });
}
