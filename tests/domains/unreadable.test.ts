import { expect, test } from "vitest";
import type { RunResult } from "../../src/run/result";
import { Lakehouse } from "../support/lakehouse";
import { olistFiles, olistProject } from "./olist-files";
import { CLEAN, ordersFiles, ordersProject } from "./orders-files";

const unread = ({ checks }: RunResult) =>
  checks
    .filter(({ rule, rowsFailed }) => rule.endsWith("_readable") && rowsFailed > 0)
    .map(({ model, rowsFailed, sample }) => `${model}: ${rowsFailed} at line ${sample[0].source_row}`)
    .sort();

test("orders warns of an optional value that it cannot read, and not of one that is missing", async () => {
  const rows = (key: string, column: string) =>
    ["N/A", "soon", ""].map((value, n) => ({ [key]: n + 1, [column]: value }));
  const house = new Lakehouse(
    ordersFiles({
      ...CLEAN,
      regions: [...rows("regional_code", "active_flag"), { active_flag: "1.0" }],
      channels: [...rows("id_canal", "ativo"), { ativo: "0,0" }],
      sellers: rows("seller_id", "hire_date"),
      customers: rows("customer_id", "data_cadastro"),
      headers: [...rows("order_id", "net_amount"), {}],
      items: rows("item_seq", "total_item"),
      tickets: rows("ticket_id", "created_at"),
    }),
    ordersProject(),
  );
  const models = "canais clientes_recebidos ocorrencias pedidos_cabecalho pedidos_itens regioes vendedores";
  expect(unread(await house.run())).toEqual(
    models.split(" ").map((model) => `orders_silver.${model}: 1 at line 3`),
  );
  expect(await house.value("select active_flag from orders_silver.regioes where regional_code = 'S'")).toBe(
    "1",
  );
  expect(await house.value("select ativo from orders_silver.canais where id_canal = 'CH1'")).toBe("0");
});

test("so does olist", async () => {
  const rows = (row: (id: number, value: string) => string) => [row(1, " "), row(2, "soon")];
  const house = new Lakehouse(
    olistFiles({
      geolocation: ["01310,-23.5,-46.6,sao paulo,SP"],
      customers: ["c,ana,01310,sao paulo,SP"],
      sellers: ["s,01310,sao paulo,SP"],
      translation: ["pc,pc"],
      order_payments: ["o1,1,boleto,1,1.00"],
      products: rows((id, value) => `p${id},pc,40,200,${value},500,20,10,15`),
      orders: rows((id, value) => `o${id},c,delivered,2018-01-01,,,${value},2018-01-09`),
      order_items: rows((id, value) => `o${id},1,p1,s,${value},1.00,0`),
      order_reviews: rows((id, value) => `r${id},o1,5,,,2018-01-10,${value}`),
    }),
    olistProject(),
  );
  expect(unread(await house.run())).toEqual(
    ["order_items", "order_reviews", "orders", "products"].map(
      (model) => `olist_silver.${model}: 1 at line 3`,
    ),
  );
});
