// Orders, and their items, deliveries and tickets.
import { SELLERS, listPriceInCents } from "./orders-registers";
import { PLACES, anyAmount, anyCase, anyDate, anyTimestamp, code, iso } from "./orders-spelling";
import { Random } from "./random";

export interface Batch {
  number: number;
  seed: number;
  items: number;
  customers: number;
  products: number;
  firstDay: number;
  days: number;
}

interface Order {
  number: number;
  id: string;
  day: number;
  items: number;
  /** Which kind of dirt its rows have, if any. */
  dirt: number | undefined;
  /** Its other rows are in this batch, and its header is in the next. */
  isLate: boolean;
}

const KINDS_OF_DIRT = 4;
const NUMBERS_PER_BATCH = 100_000_000;
const STATUSES = [
  "Faturado",
  "faturado",
  "EM_SEPARACAO",
  "em separacao",
  "entregue",
  "Entregue",
  "invoiced",
  "cancelado",
  "",
];

/** Every file goes through the same orders again, so that none is held in memory. */
function* ordersOf(batch: Batch): Iterable<Order> {
  const random = new Random(batch.seed);
  // Dirt thins out in a large file, as it would in an export that a machine wrote.
  const dirtEvery = Math.max(25, Math.floor(batch.items / 1000));
  for (let [index, done] = [0, 0]; done < batch.items; index++) {
    const number = batch.number * NUMBERS_PER_BATCH + index + 1;
    const items = Math.min(random.int(1, 4), batch.items - done);
    const day = batch.firstDay + Math.floor((done / batch.items) * batch.days);
    const dirt = (index + 1) % dirtEvery === 0 ? Math.floor(index / dirtEvery) % KINDS_OF_DIRT : undefined;
    yield { number, id: code("O", number, 5), day, items, dirt, isLate: index === 0 };
    done += items;
  }
}

export function* headers(batch: Batch, random: Random): Iterable<string> {
  yield "order_id;customer_code;seller_id;order_date;promised_date;status_order;gross_amount;discount_amount;net_amount;payment_details;last_update";
  const header = (id: string, day: number): string[] => {
    const gross = random.int(30_000, 1_500_000);
    const discount = random.chance(0.3) ? random.int(100, 15_000) : 0;
    const details = {
      priority: random.pick(["low", "medium", "high", null]),
      source: random.pick(["ERP", "APP", "Portal"]),
    };
    return [
      anyCase(id, random),
      random.chance(0.015) ? "C0000" : anyCase(code("C", random.int(1, batch.customers), 4), random),
      code("V", random.int(1, SELLERS), 3),
      anyDate(day, random),
      anyDate(day + random.int(6, 15), random),
      random.pick(STATUSES),
      anyAmount(gross, random),
      String(discount / 100),
      String((gross - discount) / 100),
      `"${JSON.stringify(details).replaceAll('"', '""')}"`,
      `${iso(day)} 18:00:00`,
    ];
  };
  if (batch.number > 0) {
    yield header(code("O", (batch.number - 1) * NUMBERS_PER_BATCH + 1, 5), batch.firstDay - 1).join(";");
  }
  for (const { id, day, dirt, isLate } of ordersOf(batch)) {
    if (isLate) continue;
    const row = header(id, day);
    const but = (changes: Record<number, string>): string => Object.assign([...row], changes).join(";");
    if (dirt === 0) yield but({ 3: "2025-14-35" });
    if (dirt === 1) yield but({ 6: "N/A" });
    yield row.join(";");
    if (dirt === 2) yield but({ 5: "Cancelled", 10: `${iso(day + 3)} 09:30:00` });
  }
}

export function* items(batch: Batch, random: Random): Iterable<string> {
  yield "order_id,item_seq,product_code,quantity,unit_price,total_item,item_status";
  for (const order of ordersOf(batch)) {
    for (let seq = 1; seq <= order.items; seq++) {
      const product = random.int(1, batch.products);
      const quantity = random.chance(0.02) ? random.pick([0, -1]) : random.pick([1, 2, 3, 4, 6, 12]);
      const price = listPriceInCents(product) - random.int(0, 900);
      const written = anyAmount(price, random);
      const row = [
        anyCase(order.id, random),
        seq,
        anyCase(code("P", product, 4), random),
        quantity.toFixed(1),
        written.includes(",") ? `"${written}"` : written,
        (quantity * price + (random.chance(0.04) ? random.int(100, 5000) : 0)) / 100,
        random.chance(0.08) ? "cancelado" : random.pick(["Ativo", "ativo", ""]),
      ];
      const faults = [{}, { 2: "P0000" }, { 3: "" }];
      const fault = seq === 1 && order.dirt !== undefined ? faults[order.dirt] : undefined;
      if (fault) yield Object.assign([...row], fault).join(",");
      yield row.join(",");
    }
  }
}

export function* deliveries(batch: Batch, random: Random): Iterable<object> {
  for (const { number, id, day, dirt, isLate } of ordersOf(batch)) {
    if (dirt === undefined && !isLate && random.chance(0.2)) continue;
    const [city, states] = random.pick(PLACES);
    const shipped = day + random.int(1, 3);
    const status = random.pick([
      "delivered",
      "Delivered",
      "entregue",
      "delivered",
      "delivered",
      "in_transit",
      null,
    ]);
    const record = {
      delivery_id: code("D", number, 5),
      order_ref: anyCase(id, random),
      carrier: {
        name: random.pick(["Rota Certa", "Via Cerrado", "Expresso Litoral", null]),
        mode: random.pick(["Rodoviário", "rodoviario", "Aéreo", null]),
      },
      delivery_status: random.chance(0.08) ? random.pick(["atrasado", "cancelled"]) : status,
      timestamps: {
        shipped_at: anyTimestamp(shipped, random),
        delivered_at: status === "in_transit" ? null : anyTimestamp(shipped + random.int(1, 9), random),
      },
      destination: { state: random.pick<string>(states), city },
      cost: random.chance(0.03) ? "unknown" : random.int(1500, 40_000) / 100,
    };
    yield record;
    if (dirt === 0) yield { ...record, timestamps: { shipped_at: "30/02/2025 09:00", delivered_at: null } };
    if (dirt === 1) yield { ...record, order_ref: "O00000" };
    if (dirt === 3) {
      const timestamps = { shipped_at: anyTimestamp(shipped + 12, random), delivered_at: null };
      yield { ...record, delivery_id: `${record.delivery_id}R`, delivery_status: "in_transit", timestamps };
    }
  }
}

export function* tickets(batch: Batch, random: Random): Iterable<string> {
  let number = batch.number * NUMBERS_PER_BATCH;
  for (const { id, day, isLate } of ordersOf(batch)) {
    for (let left = isLate ? 1 : random.pick([0, 0, 0, 0, 1, 2]); left > 0; left--) {
      yield JSON.stringify({
        ticket_id: code("T", ++number, 5),
        order_id: anyCase(id, random),
        event_type: random.pick(["delay", "Delay", "refund", "troca", "complaint", "cancel_request", null]),
        created_at: random.pick([anyDate, anyTimestamp])(day + random.int(1, 20), random),
        severity: random.pick(["low", "medium", "high", "High", null]),
        status: random.pick(["open", "Open", "closed", null]),
        ...(random.chance(0.1) && {
          metadata: {
            channel: random.pick(["email", "phone", "portal"]),
            sla_hours: random.pick([6, 48, null]),
          },
        }),
        ...(random.chance(0.05) && { customer_code: code("C", random.int(0, 3), 4) }),
      });
    }
  }
}
