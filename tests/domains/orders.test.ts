import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import generate from "../../scripts/seeds/orders";
import { HOME } from "../../src/home";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { CLEAN, ordersFiles, ordersProject, type Cells } from "./orders-files";

const project = ordersProject();

const STATES =
  `AC Acre,AL alagoas,AP Amapa,AM AMAZONAS,BA Bahia,CE ceara,DF Distrito Federal,ES Espirito Santo,GO Goiás,
  MA maranhao,MT Mato Grosso,MS Mato Grosso do Sul,MG minas gerais,PA Para,PB Paraiba,PR Paraná,PE Pernambuco,PI Piaui,
  RJ rj,RN Rio Grande do Norte,RS rio grande do sul,RO Rondonia,RR Roraima,SC Sta Catarina,SC S. Catarina,SP sao paulo,
  SE Sergipe,TO Tocantins`.split(/,\s*/);
const STATUSES = [
  "Em Separação",
  "em_separacao",
  "INVOICED",
  "Delivered",
  "canceled",
  "Cancelada",
  "",
  "N/A",
  "on hold",
];

/** Orders that need no more than a header and one plain item. */
const PLAIN: Cells[] = [
  ...STATUSES.map((status_order, n) => ({ order_id: `STATUS${n}`, status_order, order_date: "2025-04-21" })),
  { order_id: "STRANGERS", customer_code: "C404", seller_id: "V404" },
  { order_id: "ADRIFT", seller_id: "V2" },
  { order_id: "DATE1", order_date: "13/03/2025 16:00" },
  { order_id: "DATE2", order_date: "2025/03/04" },
  { order_id: "DATE3", order_date: "04/03/2025" },
  { order_id: "DATE4", order_date: "2025-13-40" },
  { order_id: "DATE5", order_date: "9999-12-31", promised_date: "01/01/1900" },
  ...["LATE1", "LATE2", "LATE3", "LATE4", "LATE5", "TWICE", "MOVED1", "MOVED2"].map((order_id) => ({
    order_id,
  })),
];

const first = ordersFiles({
  regions: [{}, { regional_code: "sul", regional_name: "Região Sul" }, { regional_code: "XX" }],
  channels: [{}, { nome_canal: "Outra", observacao: "a note" }, { id_canal: "ch2", nome_canal: "N/A" }],
  sellers: [
    { canal_id: "CH404" },
    { regional_code: "Sul" },
    { seller_id: "V2", canal_id: "", regional_code: "XX" },
  ],
  customers: [
    {},
    { customer_id: "C2", segmento: "Varejo" },
    { customer_id: "C3", segmento: "Varejo" },
    { customer_id: "C4", segmento: "Varejo" },
    { customer_id: "C5", segmento: "Varejo", updated_at: "" },
    ...STATES.map((state, n) => ({ customer_id: `UF${10 + n}`, estado: state.slice(3) })),
  ],
  products: [
    {},
    { product_id: "P2" },
    { product_id: "p2", list_price: "12,50", updated_at: "2025-02-01T10:00:00" },
  ],
  headers: [
    { order_id: " o1 ", customer_code: "c1", seller_id: "v1", discount_amount: "1,00" },
    ...PLAIN,
    { order_id: "VALUES" },
    { order_id: "RETURNS", discount_amount: "0.05" },
    { order_id: "EMPTY", discount_amount: "7.00" },
    { order_id: "WIN1", net_amount: 1, last_update: "2025-03-09", gross_amount: "N/A" },
    { order_id: "WIN2", net_amount: 1 },
    { order_id: "WIN3", net_amount: 1, order_date: "2025-02-30" },
    { order_id: "WIN3", net_amount: 2, customer_code: "C404" },
    { order_id: "WIN3", net_amount: 3, status_order: "unknown" },
    { order_id: "WIN3", net_amount: 4 },
    { order_id: "WIN3", net_amount: 5 },
    { order_id: "WIN3", net_amount: 4 },
    { order_id: "WIN4", net_amount: 1, last_update: "" },
    { order_id: "WIN4", net_amount: 2, gross_amount: "" },
    { order_id: "" },
  ],
  items: [
    { item_seq: 10, item_status: "CANCELLED" },
    { order_id: "o1", item_seq: 2, product_code: " p1" },
    { item_seq: 1 },
    ...PLAIN.map(({ order_id }) => ({ order_id, product_code: order_id === "STRANGERS" ? "P404" : "P1" })),
    ...[
      ["3", "3,33", "10.00"],
      ["3", "3.33", "10.01"],
      ["", "3.33", "7.00"],
      ["2.5", "0.3330", "N/A"],
      ["-1", "4.00", "-4.00"],
      ["0", "4.00", "4.00"],
      ["", "", ""],
    ].map(([quantity, unit_price, total_item], n) => ({
      order_id: "VALUES",
      item_seq: n + 1,
      quantity,
      unit_price,
      total_item,
    })),
    { order_id: "RETURNS", item_seq: 2, quantity: 0, total_item: 0 },
    { order_id: "RETURNS", item_seq: 1, quantity: -1, total_item: -10 },
    { order_id: "SOON", unit_price: "9,90", total_item: "9.90" },
  ],
  deliveries: [
    { order_ref: "o1", cost: "0.10" },
    { delivery_id: "L1", order_ref: "LATE1", delivered_at: "10/03/2025 23:59" },
    {
      delivery_id: "L2",
      order_ref: "LATE2",
      delivered_at: "2025-03-13T00:00:00",
      delivery_status: "cancelled",
    },
    { delivery_id: "L3", order_ref: "LATE3", delivered_at: "", delivery_status: "Delayed", cost: "unknown" },
    { delivery_id: "L4", order_ref: "LATE4", delivered_at: "2025-03-10T22:00:00-03:00" },
    { delivery_id: "L5", order_ref: "LATE5", delivered_at: "9999-12-31" },
    { delivery_id: "A", order_ref: "TWICE", shipped_at: "" },
    { delivery_id: "B", order_ref: "TWICE", shipped_at: "04/03/2025 09:00" },
    { delivery_id: "C", order_ref: "TWICE", shipped_at: "2025-03-03" },
    { delivery_id: "M1", order_ref: "MOVED1", shipped_at: "2025-03-02" },
    { delivery_id: "M2", order_ref: "MOVED1", shipped_at: "2025-03-03" },
    { delivery_id: "E", order_ref: "EMPTY", cost: "3.00" },
    { delivery_id: "S", order_ref: "SOON", cost: "2.00" },
  ],
  tickets: [
    { event_type: "Refund" },
    { ticket_id: "t1", event_type: "" },
    { ticket_id: "T2", order_id: "o1", event_type: "" },
    { ticket_id: "T3", order_id: "SOON", event_type: "cancel_request" },
  ],
});

const second = ordersFiles(
  {
    customers: [
      { customer_id: "C2", segmento: "Saúde", updated_at: "2025-06-01 12:00:00" },
      { customer_id: "C3", segmento: "Varejo", updated_at: "2025-06-01" },
      { customer_id: "C4", segmento: "Saúde" },
      { customer_id: "C5", segmento: "Saúde" },
      { customer_id: "C404", nome_cliente: "Tardia" },
    ],
    headers: [
      { order_id: "soon" },
      { order_id: "WIN1", net_amount: 2 },
      { order_id: "WIN2", net_amount: 2, gross_amount: "" },
    ],
    deliveries: [{ delivery_id: "M2", order_ref: "MOVED2" }],
  },
  "_2",
);

const house = new Lakehouse(first, project);
const fact = (columns: string, like: string) =>
  house.lines(
    `SELECT ${columns} FROM orders_gold.fato_pedidos WHERE order_id LIKE '${like}' ORDER BY order_id, item_seq`,
  );
const analytics = (columns: string, like: string) =>
  house.lines(
    `SELECT ${columns} FROM orders_gold.vw_pedidos_analytics WHERE order_id LIKE '${like}' ORDER BY order_id, item_seq`,
  );
const broke = (table: string, rule: string) =>
  house.value(
    `SELECT rows_failed FROM control.quality_log WHERE model = 'orders_${table}' AND rule = '${rule}'`,
  );
const winners = () =>
  house.lines(
    "SELECT order_id, net_amount FROM orders_silver.pedidos_cabecalho WHERE order_id LIKE 'WIN%' ORDER BY 1",
  );
const quarantined = () =>
  house.lines("SELECT rule, source_file, source_row FROM control.quarantine ORDER BY source_file");

describe("after a first delivery", () => {
  beforeAll(() => house.run());

  test("codes join whatever their case and spacing, and keys are their SHA-256", async () => {
    expect(await analytics("item_seq, nome_cliente, nome_produto, nome_canal, nome_regiao", "O1")).toEqual([
      "1|Empresa|Artigo|Loja|Sul",
      "2|Empresa|Artigo|Loja|Sul",
    ]);
    const hashes = ["C1", "2025-03-01"].map((key) => createHash("sha256").update(key).digest("hex"));
    expect((await fact("sk_cliente, sk_data", "O1"))[0]).toBe(hashes.join("|"));
  });

  test("within a file the latest stamp wins, then the fewest unusable values, then the first row", async () => {
    expect((await winners()).slice(2)).toEqual(["WIN3|4.00", "WIN4|2.00"]);
    expect(
      await house.lines(`SELECT outcome, COUNT(*) FROM control.duplicates
        WHERE model = 'orders_silver.pedidos_cabecalho' GROUP BY 1 ORDER BY 1`),
    ).toEqual(["duplicate|1", "superseded|5"]);
  });

  test("a reference to nothing counts against a duplicate, and a missing note does not", async () => {
    expect(await house.value("SELECT canal_id FROM orders_silver.vendedores WHERE seller_id = 'V1'")).toBe(
      "CH1",
    );
    expect(await house.lines("SELECT id_canal, nome_canal FROM orders_silver.canais ORDER BY 1")).toEqual([
      "CH1|Loja",
      "CH2|NAO_INFORMADO",
    ]);
  });

  test("statuses are Portuguese; a missing one is not cancelled, and a strange one is warned of", async () => {
    expect(await fact("status_order, flag_cancelado", "STATUS%")).toEqual([
      ...["EM_SEPARACAO|0", "EM_SEPARACAO|0", "FATURADO|0", "ENTREGUE|0", "CANCELADO|1", "CANCELADO|1"],
      ...["DESCONHECIDO|0", "DESCONHECIDO|0", "DESCONHECIDO|0"],
    ]);
    expect(await broke("silver.pedidos_cabecalho", "status_is_recognised")).toBe("1");
  });

  test("all 27 states become their codes, and sul is region S", async () => {
    const codes = await house.lines(
      "SELECT estado FROM orders_gold.dim_cliente WHERE customer_id LIKE 'UF%' ORDER BY customer_id",
    );
    expect(codes).toEqual(STATES.map((state) => state.slice(0, 2)));
    expect(new Set(codes).size).toBe(27);
    expect(await house.lines("SELECT regional_code, regional_name FROM orders_silver.regioes")).toEqual([
      "S|Sul",
    ]);
  });

  test("an item is worth its total, unless quantity × price is over a cent away", async () => {
    expect(await fact("valor_item", "VALUES")).toEqual([
      "10.00",
      "9.99",
      "7.00",
      "0.83",
      "-4.00",
      "0.00",
      "0.00",
    ]);
    const rules = ["total_is_quantity_times_price", "quantity_is_positive", "has_value"];
    expect(await Promise.all(rules.map((rule) => broke("silver.pedidos_itens", rule)))).toEqual([
      "2",
      "6",
      "1",
    ]);
  });

  test("discount and delivery cost are shared in item_seq order, cancelled items included", async () => {
    expect(
      await fact("item_seq, desconto_item, receita_liquida_item, custo_entrega, flag_cancelado", "O1"),
    ).toEqual(["1|0.33|9.67|0.03|0", "2|0.33|9.67|0.03|0", "10|0.34|9.66|0.04|1"]);
    expect(await fact("desconto_item", "RETURNS")).toEqual(["0.05", "0.00"]);
  });

  test("an order with no items keeps its amounts out of the fact, with a warning", async () => {
    expect(
      await house.lines(
        "SELECT desconto_pedido, custo_entrega_pedido FROM orders_gold.resumo_pedidos WHERE order_id = 'EMPTY'",
      ),
    ).toEqual(["7.00|3.00"]);
    expect(await fact("order_id", "EMPTY")).toEqual([]);
    expect(await broke("gold.resumo_pedidos", "has_items")).toBe("5");
  });

  test("lateness counts calendar days as the carrier wrote them, whatever the status", async () => {
    expect(await fact("dias_atraso, flag_atrasado, status_entrega", "LATE%")).toEqual([
      ...["0|0|ENTREGUE", "3|1|CANCELADO", "0|1|ATRASADO", "0|0|ENTREGUE", "0|0|ENTREGUE"],
    ]);
    expect(await broke("silver.entregas", "delivery_date_is_usable")).toBe("1");
  });

  test("an order keeps its latest shipped delivery, and the others are superseded", async () => {
    expect(
      await house.lines("SELECT delivery_id FROM orders_silver.entregas WHERE order_ref = 'TWICE'"),
    ).toEqual(["B"]);
    expect(
      await house.lines(
        "SELECT source_row, outcome FROM control.duplicates WHERE model = 'orders_silver.entregas' ORDER BY 1",
      ),
    ).toEqual(["8|superseded", "10|superseded", "11|superseded"]);
  });

  test("tickets are counted once, and multiply no line", async () => {
    expect(await fact("qtd_ocorrencias, flag_devolucao, flag_cancel_request", "O1")).toEqual(
      Array(3).fill("2|1|0"),
    );
  });

  test("what no register has points at the unknown member", async () => {
    const names = "nome_cliente, categoria, nome_vendedor, nome_canal, nome_regiao";
    expect(await analytics(names, "STRANGERS")).toEqual([Array(5).fill("DESCONHECIDO").join("|")]);
    expect(await analytics(names, "ADRIFT")).toEqual(["Empresa|Limpeza|Consultor|DESCONHECIDO|DESCONHECIDO"]);
  });

  test("dates are read day first, and an impossible or wild one is unknown", async () => {
    expect(await analytics("data_pedido, ano_mes", "DATE%")).toEqual([
      ...[
        "2025-03-13|2025-03",
        "2025-03-04|2025-03",
        "2025-03-04|2025-03",
        "null|DESCONHECIDO",
        "null|DESCONHECIDO",
      ],
    ]);
    expect(
      await house.lines(
        "SELECT ano_mes, receita_bruta FROM orders_gold.metricas_por_periodo WHERE ano_mes <> '2025-03' ORDER BY 1",
      ),
    ).toEqual(["2025-04|70.00", "DESCONHECIDO|20.00"]);
  });

  test("dim_data reaches 30 days past each end, with Brazil's holidays", async () => {
    expect(await house.lines("SELECT MIN(data), MAX(data) FROM orders_gold.dim_data")).toEqual([
      "2025-01-30|2025-05-21",
    ]);
    expect(
      await house.lines(
        "SELECT data, nome_dia_semana FROM orders_gold.dim_data WHERE flag_feriado = 1 ORDER BY 1",
      ),
    ).toEqual([...["2025-04-18|Sexta-feira", "2025-04-21|Segunda-feira", "2025-05-01|Quinta-feira"]]);
  });

  test("orphans, a placeholder region and a row with no key are quarantined as they were written", async () => {
    expect(await quarantined()).toEqual([
      "orphan|atendimento_ocorrencias_1.csv|5",
      "has_id|erp_pedidos_cabecalho_1.csv|40",
      "orphan|erp_pedidos_itens_1.csv|38",
      "is_region|legado_regioes_1.csv|4",
      "orphan|logistica_entregas_1.csv|14",
    ]);
    const record = await house.value(
      "SELECT record FROM control.quarantine WHERE model = 'orders_silver.pedidos_itens'",
    );
    expect(JSON.parse(String(record))).toMatchObject({ order_id: "SOON", unit_price: "9,90" });
  });
});

describe("after a second delivery", () => {
  beforeAll(async () => {
    // So that these tests can run without the ones above. If those ran, it has nothing to do.
    await house.run();
    await house.deliver(second).run();
  });

  test("an orphan item, delivery and ticket come back with their order", async () => {
    expect(await fact("valor_item, custo_entrega, flag_cancel_request", "SOON")).toEqual(["9.90|2.00|1"]);
    expect((await quarantined()).map((line) => line.split("|")[0])).toEqual(["has_id", "is_region"]);
  });

  test("a later file loses to a later stamp, and beats a row with fewer unusable values", async () => {
    expect((await winners()).slice(0, 2)).toEqual(["WIN1|1.00", "WIN2|2.00"]);
  });

  test("a customer who arrives late takes over their lines, and can change which duplicate wins", async () => {
    expect(await analytics("nome_cliente", "STRANGERS")).toEqual(["Tardia"]);
    expect(await winners()).toContain("WIN3|2.00");
  });

  test("a delivery that moves to another order gives its place back", async () => {
    expect(
      await house.lines(
        "SELECT order_id, delivery_id FROM orders_gold.resumo_pedidos WHERE order_id LIKE 'MOVED%' ORDER BY 1",
      ),
    ).toEqual(["MOVED1|M1", "MOVED2|M2"]);
  });

  test("history has a version for each change, and none for a repeat or for a rival with the same stamp", async () => {
    expect(
      await house.lines(`SELECT customer_id, segmento, strftime(valid_from, '%m-%d %H'), strftime(valid_to, '%m-%d %H'), is_current
        FROM orders_gold.dim_cliente_historico WHERE customer_id IN ('C2', 'C3', 'C4', 'C5') ORDER BY 1, is_current`),
    ).toEqual([
      "C2|Varejo|01-01 00|06-01 12|false",
      "C2|Saúde|06-01 12|null|true",
      "C3|Varejo|01-01 00|null|true",
      "C4|Saúde|01-01 00|null|true",
      "C5|Varejo|null|01-01 00|false",
      "C5|Saúde|01-01 00|null|true",
    ]);
    expect(
      await house.lines(
        "SELECT preco_lista, is_current FROM orders_gold.dim_produto_historico WHERE product_id = 'P2' ORDER BY valid_from",
      ),
    ).toEqual(["10.00|false", "12.50|true"]);
  });
});

test("eight of the nine files fail the run, which names the ninth", async () => {
  const files = Object.entries(ordersFiles(CLEAN)).filter(([name]) => !name.startsWith("logistica"));
  await expect(new Lakehouse(Object.fromEntries(files), project).run()).rejects.toThrow(
    "logistica_entregas*",
  );
});

test("the checks across tables catch models that were edited wrongly", async () => {
  const edited = (model: string, from: string, to: string) => {
    const path = `definitions/orders/gold/${model}.sqlx`;
    return { [path]: readFileSync(join(HOME, path), "utf8").replace(from, to) };
  };
  const faulty = ordersProject({
    ...edited("dim_data", "-30", "-29"),
    ...edited("resumo_pedidos", "cost AS", "cost + 0.01 AS"),
    ...edited("metricas_por_canal", "flag_cancelado = 0", "flag_cancelado = 1"),
  });
  const { status, checks } = await new Lakehouse(ordersFiles(CLEAN), faulty).attempt();
  expect(status).toBe("failed");
  expect(checks.flatMap((check) => (check.rowsFailed > 0 ? check.rule : [])).sort()).toEqual([
    "orders_dim_data_covers_every_date",
    "orders_fact_adds_up_to_silver",
    "orders_metrics_add_up_to_fact",
  ]);
});

test("the seeds are what their generator writes", async () => {
  const out = temporaryFolder();
  await generate({ out, seed: 1, batch: 0 });
  const bytes = (folder: string) =>
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "base64")]);
  expect(bytes(out)).toEqual(bytes(join(HOME, "seeds", "orders")));
});

test("an item's value is the product of every digit in the file, and its columns keep their types", async () => {
  const items = [
    ["1.2345", "2000", "2469.00"],
    ["1000000", "0.012345", ""],
    ["3000000000", "0.333333333333333", "1.00"],
    ["-1.2345", "2000.00005", ""],
  ].map(([quantity, unit_price, total_item], n) => ({ item_seq: n + 1, quantity, unit_price, total_item }));
  const exact = new Lakehouse(ordersFiles({ ...CLEAN, items }), ordersProject());
  const { checks } = await exact.run();
  expect(
    await exact.lines(
      "SELECT quantity, unit_price, valor_item FROM orders_silver.pedidos_itens ORDER BY item_seq",
    ),
  ).toEqual([
    "1.235|2000.0000|2469.00",
    "1000000.000|0.0123|12345.00",
    "3000000000.000|0.3333|1000000000.00",
    "-1.235|2000.0001|-2469.00",
  ]);
  expect(checks.find(({ rule }) => rule === "total_is_quantity_times_price")?.rowsFailed).toBe(1);
});
