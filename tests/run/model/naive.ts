import { DuckDBInstance, type DuckDBConnection } from "@duckdb/node-api";
import { isModel, queryOf, statementsOf, type Node, type Spelling } from "./projects";

/** Runs every selected action every time, in order, in one DuckDB file. It shares no code with the runner. */
export class NaiveExecutor {
  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  static async open(file: string) {
    const instance = await DuckDBInstance.create(file, { threads: "1" });
    const naive = new NaiveExecutor(instance, await instance.connect());
    await naive.rows("CREATE SCHEMA d; CREATE SCHEMA o");
    return naive;
  }

  /** Whether the run succeeded. One that fails changes nothing. */
  async run(nodes: Node[], selected: number[], given: Omit<Spelling, "model">, fullRefresh = false) {
    const spelling = { ...given, model: (index: number) => `d.n${index}` };
    const isAssertion = (at: number) => nodes[at]!.kind === "assertion";
    await this.rows("BEGIN");
    try {
      for (const at of selected.filter((each) => !isAssertion(each))) {
        if (isModel(nodes[at]!))
          await this.build(nodes[at]!, `n${at}`, queryOf(nodes, at, spelling), fullRefresh);
        else await this.rows(statementsOf(nodes, at, spelling));
      }
      for (const at of selected.filter(isAssertion)) {
        if ((await this.rows(statementsOf(nodes, at, spelling))).length > 0)
          throw new Error("An assertion failed.");
      }
    } catch {
      await this.rows("ROLLBACK");
      return false;
    }
    await this.rows("COMMIT");
    return true;
  }

  async names() {
    const tables = await this.rows(
      "SELECT table_schema || '.' || table_name FROM information_schema.tables ORDER BY 1",
    );
    return tables.map(([name]) => String(name));
  }

  async rows(sql: string) {
    return (await this.connection.runAndReadAll(sql)).getRows();
  }

  close() {
    this.connection.closeSync();
    this.instance.closeSync();
  }

  private async build({ kind, isProtected }: Node, name: string, query: string, fullRefresh: boolean) {
    const table = `d.${name}`;
    const [[type] = []] = await this.rows(
      `SELECT table_type FROM information_schema.tables WHERE table_schema = 'd' AND table_name = '${name}'`,
    );
    const increment = {
      appended: `INSERT INTO ${table} ${query}`,
      "topped up": `INSERT INTO ${table} SELECT * FROM (${query}) WHERE id NOT IN (SELECT id FROM ${table})`,
      merged: `DELETE FROM ${table} WHERE id IN (SELECT id FROM (${query})); INSERT INTO ${table} ${query}`,
    }[kind as string];
    if (increment && type === "BASE TABLE" && (!fullRefresh || isProtected)) return this.rows(increment);
    if (type) await this.rows(`DROP ${type === "VIEW" ? "VIEW" : "TABLE"} ${table}`);
    return this.rows(`CREATE ${kind.endsWith("view") ? "VIEW" : "TABLE"} ${table} AS ${query}`);
  }
}
