import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { contentsOf, Lakehouse } from "../support/lakehouse";
import { ANY_LOSS } from "./any-loss";
import { olistFiles, olistProject, type Rows, type Source } from "./olist-files";

/** Each draw costs whole runs, so there is one. Set DECANT_SEED to try another. */
const SEED = Number(process.env.DECANT_SEED ?? 1);
const project = olistProject(ANY_LOSS);

const named = (prefix: string, count: number) => fc.nat(count - 1).map((index) => `${prefix}${index}`);
const orBlank = <T>(value: fc.Arbitrary<T>) => fc.oneof({ arbitrary: value, weight: 15 }, fc.constant(""));
const reais = fc.oneof(fc.nat(300), fc.nat(999_999)).map((cents) => (cents / 100).toFixed(2));
const degrees = (whole: number) => fc.integer({ min: 1e6, max: 1e9 }).map((digits) => `${whole}.${digits}`);
const row = (...cells: (string | fc.Arbitrary<unknown>)[]) =>
  fc
    .tuple(...cells.map((cell) => (typeof cell === "string" ? fc.constant(cell) : cell)))
    .map((all) => all.join(","));

/** Rows of each source, and how many leading columns are its key. Keys are few, so that files collide. */
function sources(orders: number): Record<Source, [fc.Arbitrary<string>, number]> {
  const [order, customer] = [orBlank(named("o", orders)), orBlank(named("c", orders))];
  const [product, seller, category] = [named("p", 30), named("s", 12), named("category", 14)];
  const prefix = orBlank(fc.tuple(fc.constantFrom("0", ""), named("131", 10)).map((parts) => parts.join("")));
  const place = [
    orBlank(fc.constantFrom("São Paulo", "sao paulo", "osasco", "embu")),
    fc.constantFrom("SP", "RJ"),
  ];
  const status = fc.constantFrom("delivered", "delivered", "shipped", "approved", "canceled", "processing");
  const day = orBlank(fc.integer({ min: 10, max: 31 }).map((each) => `2018-01-${each} 12:00:00`));
  return {
    customers: [row(customer, orBlank(named("person", orders / 2)), prefix, ...place), 1],
    geolocation: [
      row(prefix, fc.oneof(degrees(-23), fc.constantFrom("-23.5", "40.5")), "-46.5", ...place),
      5,
    ],
    order_items: [row(order, fc.integer({ min: 1, max: 11 }), product, seller, "", reais, orBlank(reais)), 2],
    order_payments: [row(order, fc.nat(3), "voucher", fc.nat(9), orBlank(reais)), 2],
    order_reviews: [row(named("r", 5), order, fc.nat(5), ",,,"), 2],
    orders: [row(order, customer, status, day, ",,,"), 1],
    products: [row(product, orBlank(category), ",,,,,,"), 1],
    sellers: [row(seller, prefix, ...place), 1],
    translation: [row(category, named("english", 20)), 1],
  };
}

/** One file of each source, with no key twice. */
function marketplace(orders: number, draws: number): fc.Arbitrary<Rows> {
  const files = Object.entries(sources(orders)).map(([source, [line, keyColumns]]) => [
    source,
    fc
      .array(line, { minLength: draws, maxLength: draws })
      .map((lines) => [...new Map(lines.map((each) => [each.split(",", keyColumns).join(), each])).values()]),
  ]);
  return fc.record(Object.fromEntries(files)) as fc.Arbitrary<Rows>;
}

const draw = <T>(arbitrary: fc.Arbitrary<T>): T =>
  fc.sample(arbitrary, { seed: SEED, numRuns: 1, unbiased: true })[0]!;
const cents = (amount: unknown): bigint => BigInt(String(amount).replace(".", ""));

describe("in a random marketplace", () => {
  const rows = draw(marketplace(300, 900));
  const house = new Lakehouse(olistFiles(rows), project);
  beforeAll(() => house.run());

  test("each order's payments are shared by price plus freight, and add up to the cent", async () => {
    const sales = await house.query(`SELECT order_id, price + freight_value AS weight, payment_value
      FROM olist_gold.fct_sales ORDER BY order_id, CAST(split_part(sale_id, '-', 2) AS INT)`);
    const payments = rows.order_payments!.map((line) => line.split(","));
    const ids = new Set(sales.map((sale) => sale.order_id));
    expect(ids.size).toBeGreaterThan(200);
    for (const id of ids) {
      const items = sales.filter((sale) => sale.order_id === id);
      const paid = payments.reduce((sum, cells) => (cells[0] === id ? sum + cents(cells[4]) : sum), 0n);
      const total = items.reduce((sum, item) => sum + cents(item.weight), 0n);
      let [weight, given] = [0n, 0n];
      for (const item of items) {
        weight += cents(item.weight);
        given += cents(item.payment_value);
        expect(given, String(id)).toBe((paid * weight) / total);
      }
      expect(given).toBe(paid);
    }
  });

  test("each score is 1 + floor(4 × buyers who are strictly worse ÷ all buyers)", async () => {
    const buyers = await house.query(
      "SELECT -recency AS r, frequency AS f, monetary_value AS v, rfv_score FROM olist_gold.rfv WHERE frequency > 0",
    );
    const score = (buyer, measure: string) =>
      1 +
      Math.floor(
        (4 * buyers.filter((other) => Number(other[measure]) < Number(buyer[measure])).length) /
          buyers.length,
      );
    expect(buyers.length).toBeGreaterThan(50);
    expect(buyers.map((buyer) => buyer.rfv_score)).toEqual(
      buyers.map((buyer) => ["r", "f", "v"].map((measure) => score(buyer, measure)).join("")),
    );
  });

  test("shuffling every file's rows changes no gold table", async () => {
    const shuffled = Object.entries(rows).map(([source, lines]) => [
      source,
      draw(fc.shuffledSubarray(lines, { minLength: lines.length })),
    ]);
    const other = new Lakehouse(olistFiles(Object.fromEntries(shuffled)), project);
    await other.run();
    expect(await contentsOf(other.lake, /^olist_gold/)).toEqual(await contentsOf(house.lake, /^olist_gold/));
  });
});

test("after new, changed, duplicate and late files, the lake equals a full rebuild", async () => {
  const SOURCES = Object.keys(sources(2)) as Source[];
  // Every source meets each kind of delivery once, in an order of its own. Late files sort before the first.
  const KINDS = ["new", "changed", "late"];
  const plans = draw(fc.tuple(...SOURCES.map(() => fc.shuffledSubarray(KINDS, { minLength: KINDS.length }))));
  const [first, ...later] = draw(fc.tuple(marketplace(40, 60), ...KINDS.map(() => marketplace(40, 5))));

  const current: Rows = { ...first };
  let landed = olistFiles(first, "_5");
  const house = new Lakehouse(landed, project);
  await house.run();
  for (const [step, fresh] of later.entries()) {
    for (const [index, source] of SOURCES.entries()) {
      const kind = plans[index]![step];
      if (kind === "changed") current[source] = [...current[source]!.slice(0, -3), ...fresh[source]!];
      const [rows, suffix] = kind === "changed" ? [current, "_5"] : [fresh, kind === "new" ? "_7" : "_3"];
      const copies = kind === "new" ? olistFiles({ [source]: rows[source] }, "_7_copy") : {};
      landed = { ...landed, ...olistFiles({ [source]: rows[source] }, suffix), ...copies };
    }
    const { actions } = await house.deliver(landed).run();
    expect(actions.find((action) => action.name === "olist_gold.fct_sales")?.outcome).toBe("merged");
  }

  const rebuilt = new Lakehouse(landed, project);
  await rebuilt.run();
  expect(await contentsOf(house.lake)).toEqual(await contentsOf(rebuilt.lake));
});
