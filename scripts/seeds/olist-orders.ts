// Made-up purchases, and the five files that tell of them.
import { popular, type Catalogue } from "./olist-catalogue";
import { Random } from "./random";

const DAY = 86_400;
const FIRST_SECOND = Date.UTC(2023, 0, 1) / 1000;
const DAYS_IN_FIRST_BATCH = 540;
const DAYS_IN_LATER_BATCH = 7;
const UNDELIVERED = ["shipped", "shipped", "invoiced", "approved", "processing", "canceled", "unavailable"];
const PAYMENT_TYPES = ["credit_card", "credit_card", "credit_card", "credit_card", "boleto", "debit_card"];
const COMMENTS = [
  ",",
  ",",
  ",",
  "Recomendo,Chegou antes do prazo",
  ',"A caixa veio amassada,\r\nmas o produto está inteiro."',
  'Não gostei,"O anúncio dizia ""azul"" e veio verde"',
];

/** What may be wrong with a purchase. They take turns. */
const DIRT = [
  "repeated rows",
  "prefix without its zero",
  "no payment",
  "undefined payment",
  "no instalments",
  "shared review",
] as const;

type Purchase = ReturnType<typeof purchase>;
type Purchases = Iterable<Purchase>;

export function* purchases(catalogue: Catalogue): Purchases {
  const random = new Random(catalogue.seed + catalogue.batch);
  const dirtEvery = Math.max(35, Math.floor(catalogue.rows / 900));
  for (let [index, left] = [0, catalogue.rows]; left > 0; index++) {
    const dirt = index % dirtEvery === 9 ? DIRT[Math.floor(index / dirtEvery) % DIRT.length] : undefined;
    const next = purchase(catalogue, random, index, dirt);
    next.units.splice(left);
    left -= next.units.length;
    yield next;
  }
}

function purchase(catalogue: Catalogue, random: Random, index: number, dirt?: (typeof DIRT)[number]) {
  const { batch } = catalogue;
  const status = dirt || random.chance(0.85) ? "delivered" : random.pick(UNDELIVERED);
  // Trade grows over the first batch's months.
  const day =
    batch === 0
      ? Math.sqrt(random.next()) * DAYS_IN_FIRST_BATCH
      : DAYS_IN_FIRST_BATCH + (batch - random.next()) * DAYS_IN_LATER_BATCH;
  const returning = random.chance(0.15);
  const count = status === "unavailable" ? 0 : random.chance(0.12) ? random.int(2, 4) : 1;
  let product = popular(random, catalogue.productCount);
  const units = Array.from({ length: count }, () => {
    if (random.chance(0.3)) product = popular(random, catalogue.productCount);
    return { product, cents: 990 + ((product * 7919 + 53) % 290) * 100, freight: random.int(700, 3500) };
  });
  return {
    catalogue,
    index,
    dirt,
    status,
    units,
    id: catalogue.id("order", index),
    second: FIRST_SECOND + Math.floor(day * DAY),
    person: returning ? popular(random, index) : index,
    personBatch: returning ? 0 : batch,
    /** For the choices that only one file shows. */
    luck: random.int(0, 9999),
  };
}

const days = new Map<number, string>();
const CLOCK = Array.from({ length: DAY }, (_, second) => new Date(second * 1000).toISOString().slice(11, 19));

/** Formatting a Date for each of millions of rows would take longer than all the rest. */
function stamp(second: number): string {
  const day = Math.floor(second / DAY);
  if (!days.has(day)) days.set(day, new Date(second * 1000).toISOString().slice(0, 10));
  return `${days.get(day)} ${CLOCK[second % DAY]}`;
}

const midnight = (second: number): string => stamp(second - (second % DAY));

export function* customers(all: Purchases): Iterable<string> {
  yield "customer_id,customer_unique_id,customer_zip_code_prefix,customer_city,customer_state";
  for (const { catalogue, index, person, personBatch, dirt } of all) {
    const { prefix, city, state } = catalogue.address(person);
    const place = dirt === "prefix without its zero" ? "1000,São Paulo,sp" : `${prefix},${city},${state}`;
    yield `${catalogue.id("customer", index)},${catalogue.id("person", person, personBatch)},${place}`;
  }
}

export function* orders(all: Purchases): Iterable<string> {
  yield (
    "order_id,customer_id,order_status,order_purchase_timestamp,order_approved_at," +
    "order_delivered_carrier_date,order_delivered_customer_date,order_estimated_delivery_date"
  );
  for (const { catalogue, index, id, status, second, luck, dirt } of all) {
    const line = [
      id,
      catalogue.id("customer", index),
      status,
      stamp(second),
      status === "canceled" ? "" : stamp(second + luck),
      status === "delivered" || status === "shipped" ? stamp(second + DAY + luck * 20) : "",
      status === "delivered" ? stamp(second + 4 * DAY + luck * 150) : "",
      midnight(second + 20 * DAY),
    ].join(",");
    yield line;
    if (dirt === "repeated rows") yield line;
  }
}

export function* items(all: Purchases): Iterable<string> {
  yield "order_id,order_item_id,product_id,seller_id,shipping_limit_date,price,freight_value";
  for (const { catalogue, id, units, second } of all) {
    for (const [position, { product, cents, freight }] of units.entries()) {
      yield [
        id,
        position + 1,
        catalogue.id("product", product),
        catalogue.id("seller", product % catalogue.sellerCount),
        stamp(second + 6 * DAY),
        cents / 100,
        freight / 100,
      ].join(",");
    }
  }
}

export function* payments(all: Purchases): Iterable<string> {
  yield "order_id,payment_sequential,payment_type,payment_installments,payment_value";
  for (const { id, units, luck, dirt } of all) {
    if (dirt === "no payment") continue;
    const type = PAYMENT_TYPES[luck % PAYMENT_TYPES.length];
    const instalments = type === "credit_card" ? 1 + (Math.floor(luck / 10) % 10) : 1;
    const due = units.reduce((sum, unit) => sum + unit.cents + unit.freight, 0) || 2000 + luck;
    const interest = instalments > 8 ? Math.floor(due / 23) : 0;
    const voucher = luck % 17 === 0 ? 1000 : 0;
    const line = `${id},1,${type},${dirt === "no instalments" ? 0 : instalments},${(due + interest - voucher) / 100}`;
    yield line;
    if (dirt === "repeated rows") yield line;
    if (voucher > 0) yield `${id},2,voucher,1,${voucher / 100}`;
    if (dirt === "undefined payment") yield `${id},3,not_defined,1,0.0`;
  }
}

export function* reviews(all: Purchases): Iterable<string> {
  yield (
    "review_id,order_id,review_score,review_comment_title,review_comment_message," +
    "review_creation_date,review_answer_timestamp"
  );
  for (const { catalogue, index, id, status, second, luck, dirt } of all) {
    yield [
      catalogue.id("review", dirt === "shared review" ? index - 1 : index),
      id,
      status === "delivered" ? Math.min(5, 2 + (luck % 7)) : 1,
      COMMENTS[luck % COMMENTS.length],
      midnight(second + 22 * DAY),
      stamp(second + 23 * DAY + luck),
    ].join(",");
  }
}
