import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { SqlError } from "../../src/engines/engine";
import type { Bench } from "./contract";

export const ENDLESS = "SELECT n FROM range(1000000000000) AS t(n) WHERE md5(CAST(n AS STRING)) = ''";

export function lifeContract(bench: Bench) {
  test("overlapping calls each get their own answer", async () => {
    const answers = [0, 1, 2, 3, 4, 5].map(async (n) => {
      await bench.engine.bindTable(`s.t${n}`, await bench.engine.write(`SELECT ${n} AS n`, bench.folder()));
      return (await bench.engine.query(`SELECT n FROM \`s.t${n}\``))[0].n;
    });
    expect(await Promise.all(answers)).toEqual(["0", "1", "2", "3", "4", "5"]);
  });

  test("a session sees bound tables, and keeps its temporary views to itself", async () => {
    await bench.engine.bindTable("s.base", await bench.witness.write("SELECT 10 AS n", bench.folder()));
    const answers = [1, 2].map((n) =>
      bench.engine.session(async (engine) => {
        await engine.query(`CREATE TEMPORARY VIEW mine AS SELECT n + ${n} AS n FROM \`s.base\``);
        return engine.query("SELECT n FROM mine");
      }),
    );
    expect(await Promise.all(answers)).toEqual([[{ n: "11" }], [{ n: "12" }]]);
    await expect(bench.engine.query("SELECT n FROM mine")).rejects.toThrow(SqlError);
  });

  test("an interrupt ends the statement under way, and all later ones", async () => {
    const engine = await bench.open();
    const endless = engine.query(ENDLESS).catch((error) => error);
    await sleep(500);
    engine.interrupt();
    expect(await endless).toBeInstanceOf(SqlError);
    await expect(engine.query("SELECT 1")).rejects.toThrow(SqlError);
    await engine.close();
    // On a shared server, work that ran on would hold every core, and this would never be answered.
    expect(await bench.engine.query("SELECT count(*) AS n FROM range(3)")).toEqual([{ n: "3" }]);
  });
}
