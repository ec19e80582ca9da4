import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { queryLake } from "../support/lakehouse";
import { describeWithReference, expectReferenceTables, REFERENCE } from "../support/reference";

describeWithReference("the real orders files", () => {
  const lake = join(temporaryFolder(), "lake");
  const lines = async (sql: string) =>
    (await queryLake(lake, sql)).map((row) => Object.values(row).join("|"));
  beforeAll(() => succeed("run", "--landing", join(REFERENCE, "data"), "--lake", lake, "--tags", "orders"));

  test("give the expected fact and metrics", () => expectReferenceTables(lake, "orders"));

  test("are the only ones that --tags orders takes in", async () => {
    expect(
      await lines("SELECT split_part(model, '_', 1), COUNT(*) FROM control.source_files GROUP BY 1"),
    ).toEqual(["orders|9"]);
  });

  test("keep the rows that they should in silver", async () => {
    const kept = {
      ...{ pedidos_cabecalho: "400", pedidos_itens: "992", clientes: "180", canais: "7", vendedores: "40" },
      ...{ regioes: "5", produtos: "71", entregas: "320", ocorrencias: "270" },
    };
    const counts = Object.keys(kept).map(
      (table) => `(SELECT COUNT(*) FROM orders_silver.${table}) AS ${table}`,
    );
    expect(await queryLake(lake, `SELECT ${counts.join(", ")}`)).toEqual([kept]);
  });

  test("lose no line to a code in another letter case", async () => {
    expect(
      await lines(`SELECT COUNT(*), SUM(valor_item), SUM(desconto_item), COUNT(*) FILTER (nome_produto = 'DESCONHECIDO')
        FROM orders_gold.fato_pedidos JOIN orders_gold.dim_produto USING (sk_produto)`),
    ).toEqual(["992|5909314.58|102666.66|0"]);
  });

  test("warn of totals that were computed again, and of gross amounts", async () => {
    expect(
      await lines(`SELECT rule, rows_failed FROM control.quality_log
        WHERE action = 'warn' AND rule IN ('total_is_quantity_times_price', 'gross_amount_is_sum_of_items') ORDER BY 1`),
    ).toEqual(["gross_amount_is_sum_of_items|400", "total_is_quantity_times_price|47"]);
  });

  test("quarantine a region and a delivery, each with its file, line, rule and content", async () => {
    const [delivery, region, ...rest] = await queryLake(
      lake,
      "SELECT * FROM control.quarantine ORDER BY model",
    );
    const landed = (row) => readFileSync(join(REFERENCE, "data", row.source_file), "utf8");
    expect([delivery.rule, region.rule, rest]).toEqual(["orphan", "is_region", []]);
    expect(Object.values(JSON.parse(String(region.record))).join("|")).toBe(
      landed(region).split(/\r?\n/)[Number(region.source_row) - 1],
    );
    const { delivery_id, order_ref } = JSON.parse(landed(delivery))[Number(delivery.source_row) - 1];
    expect(JSON.parse(String(delivery.record))).toMatchObject({ delivery_id, order_ref });
  });
});
