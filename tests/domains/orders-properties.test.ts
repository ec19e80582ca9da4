import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { contentsOf, Lakehouse } from "../support/lakehouse";
import { ANY_LOSS } from "./any-loss";
import { CLEAN, ordersFiles, ordersProject, type Cells, type Rows } from "./orders-files";

// A run costs seconds and a row next to nothing, so each property is tried on hundreds of orders in one lake.
const SEED = Number(process.env.DECANT_SEED ?? 1);
const project = ordersProject(ANY_LOSS);
const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number, salt = 0) =>
  fc.sample(arbitrary, { seed: SEED * 1000 + salt, numRuns, unbiased: true });

const oneOf = fc.constantFrom;
const orMissing = (value: fc.Arbitrary<string>) =>
  fc.oneof({ arbitrary: value, weight: 12 }, oneOf("", "N/A"));
const code = (letter: string, count: number) =>
  orMissing(fc.tuple(oneOf(letter, letter.toLowerCase()), fc.nat(count - 1)).map((parts) => parts.join("")));
const amount = (min: number) =>
  orMissing(
    fc.oneof(fc.integer({ min, max: 9 }), fc.nat(99_999_999)).map((cents) => (cents / 100).toFixed(2)),
  );
const day = orMissing(
  fc.tuple(fc.integer({ min: 1, max: 4 }), oneOf(10, 20)).map(([m, d]) => `2025-0${m}-${d}`),
);
const stamp = oneOf("2025-01-01", "2025-01-02", "");

/** Keys are few, so that rows collide and references dangle. */
function sources(orders: number) {
  const [order, customer, product] = [code("O", orders), code("C", orders / 2), code("P", orders / 2)];
  return {
    customers: { customer_id: customer, segmento: oneOf("Varejo", "Saúde", ""), updated_at: stamp },
    products: { product_id: product, category: oneOf("Limpeza", "Peças", ""), updated_at: stamp },
    headers: {
      ...{
        order_id: order,
        customer_code: customer,
        order_date: day,
        promised_date: day,
        last_update: stamp,
      },
      ...{ status_order: oneOf("faturado", "entregue", "cancelado", ""), discount_amount: amount(0) },
    },
    items: {
      ...{ order_id: order, item_seq: oneOf(1, 2, 10), product_code: product, quantity: oneOf("") },
      ...{ total_item: amount(-9), item_status: oneOf("ativo", "", "cancelado") },
    },
    deliveries: {
      delivery_id: code("D", orders),
      order_ref: order,
      shipped_at: day,
      delivered_at: day,
      cost: amount(0),
    },
    tickets: {
      ticket_id: code("T", orders),
      order_id: order,
      customer_code: customer,
      event_type: oneOf("refund", "delay"),
    },
  };
}

function randomRows(orders: number, count: number, salt: number): Rows {
  const drawn = Object.entries(sources(orders)).map(([source, cells], n) => [
    source,
    sample(fc.record<Cells>(cells), source === "items" ? count * 2 : count, salt * 10 + n),
  ]);
  return Object.fromEntries(drawn);
}

function mapRows(rows: Rows, change: (rows: Cells[], source: string) => Cells[]): Rows {
  return Object.fromEntries(Object.entries(rows).map(([source, each]) => [source, change(each, source)]));
}

describe("over random orders", () => {
  // Between rivals that tie, a file's order is meant to decide, so there are none here.
  const distinct = (rows: Cells[], key: (row: Cells) => unknown[]) => [
    ...new Map(rows.map((row) => [key(row).join().toUpperCase(), row])).values(),
  ];
  const rows = mapRows(randomRows(300, 600, 0), (each, source) => {
    const byKey = distinct(each, (row) => [Object.values(row)[0], row.item_seq]);
    return source === "deliveries" ? distinct(byKey, (row) => [row.order_ref]) : byKey;
  });
  const house = new Lakehouse(ordersFiles({ ...CLEAN, ...rows }), project);
  beforeAll(() => house.run());

  test.each([
    ["desconto_item", "headers", "order_id", "discount_amount"],
    ["custo_entrega", "deliveries", "order_ref", "cost"],
  ] as const)(
    "%s is shared by positive value, and adds up to the cent",
    async (column, source, key, whole) => {
      const cents = (value: unknown) => BigInt(Math.round((Number(value) || 0) * 100));
      const weight = (line) => (cents(line.valor_item) > 0n ? cents(line.valor_item) : 0n);
      const isGiven = (value: unknown) => value !== "" && value !== "N/A";
      const fact = await house.query("SELECT * FROM orders_gold.fato_pedidos ORDER BY item_seq");
      let checked = 0;
      for (const row of rows[source]!.filter((each) => isGiven(Object.values(each)[0]))) {
        const lines = fact.filter((line) => line.order_id === String(row[key]).toUpperCase());
        const total = lines.reduce((sum, line) => sum + weight(line), 0n);
        let [running, given] = [0n, 0n];
        for (const line of lines) {
          running += weight(line);
          given += cents(line[column]);
          expect(given, String(row[key])).toBe(
            total > 0n ? (cents(row[whole]) * running) / total : cents(row[whole]),
          );
          checked++;
        }
      }
      expect(checked).toBeGreaterThan(200);
    },
  );

  test("shuffling each file's distinct rows changes no gold table", async () => {
    const shuffled = mapRows(
      rows,
      (each) => sample(fc.shuffledSubarray(each, { minLength: each.length }), 1)[0],
    );
    const other = new Lakehouse(ordersFiles({ ...CLEAN, ...shuffled }), project);
    await other.run();
    const gold = (lake: string) => contentsOf(lake, /^orders_gold/, ["source_row"]);
    expect(await gold(other.lake)).toEqual(await gold(house.lake));
  });
});

test("after new, changed, duplicate and late files, the lake equals a full rebuild", async () => {
  const ORDERS = 200;
  // Names rank files. A new one comes with a copy, a changed one has the name of a first one, a late one sorts first.
  const KINDS = [["_7", "_7_copy"], ["_6"], ["_3"]];
  const bulk = randomRows(ORDERS, 300, 1);
  let landed = {
    ...ordersFiles({ ...CLEAN, ...bulk }, "_5"),
    ...ordersFiles(randomRows(ORDERS, 10, 2), "_6"),
  };
  const house = new Lakehouse(landed, project);
  await house.run();

  // Each source meets each kind once, in an order of its own. Few rows change, so a slice that is too narrow shows.
  const plans = sample(fc.shuffledSubarray(KINDS, { minLength: KINDS.length }), Object.keys(bulk).length);
  for (const step of KINDS.keys()) {
    for (const [n, [source, fresh]] of Object.entries(randomRows(ORDERS, 10, 3 + step)).entries()) {
      for (const suffix of plans[n][step])
        landed = { ...landed, ...ordersFiles({ [source]: fresh }, suffix) };
    }
    const { actions } = await house.deliver(landed).run();
    const merged = actions.filter((action) => action.outcome === "merged" && !action.name.includes("bronze"));
    expect(merged.map((action) => action.name.split(".")[1]).sort()).toEqual([
      ...["entregas", "fato_pedidos", "ocorrencias", "pedidos_cabecalho", "pedidos_itens", "resumo_pedidos"],
    ]);
  }

  const rebuilt = new Lakehouse(landed, project);
  await rebuilt.run();
  expect(await contentsOf(house.lake)).toEqual(await contentsOf(rebuilt.lake));
});
