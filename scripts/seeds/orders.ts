// Nine systems' exports. `rows` counts order items. A later batch has a week of new orders, the header that the last
// batch's orphans wait for, and new versions of a few customers and products.
import { join } from "node:path";
import { writeLines, type SeedOptions } from "./generator";
import { CHANNELS, REGIONS, customers, products, sellers } from "./orders-registers";
import { deliveries, headers, items, tickets, type Batch } from "./orders-sales";
import { jsonArray } from "./orders-spelling";
import { writeWorkbook } from "./orders-workbook";
import { Random } from "./random";

const FIRST_BATCH_DAYS = 365;
const LATER_BATCH_DAYS = 7;
const REVISED_PER_BATCH = 5;

export default async function generate({ out, rows = 600, seed, batch: number }: SeedOptions): Promise<void> {
  const isFirst = number === 0;
  const batch: Batch = {
    number,
    seed: seed + number,
    items: rows,
    customers: Math.max(60, Math.floor(rows / 200)),
    products: Math.max(40, Math.floor(rows / 2000)),
    firstDay: isFirst ? 0 : FIRST_BATCH_DAYS + (number - 1) * LATER_BATCH_DAYS,
    days: isFirst ? FIRST_BATCH_DAYS : LATER_BATCH_DAYS,
  };
  const random = new Random(batch.seed + 1000);
  const path = (name: string, extension: string): string =>
    join(out, `${name}_sample${isFirst ? "" : `_${String(number).padStart(3, "0")}`}.${extension}`);
  const sent = (all: number): number => (isFirst ? all : REVISED_PER_BATCH);

  writeLines(path("erp_pedidos_cabecalho", "csv"), headers(batch, random));
  writeLines(path("erp_pedidos_itens", "csv"), items(batch, random));
  writeLines(path("logistica_entregas", "json"), jsonArray(deliveries(batch, random)));
  writeLines(path("atendimento_ocorrencias", "ndjson"), tickets(batch, random));
  writeLines(
    path("cadastro_produtos", "json"),
    jsonArray(products(sent(batch.products), batch.firstDay, random)),
  );
  await writeWorkbook(path("crm_clientes", "xlsx"), [
    ...customers(sent(batch.customers), batch.firstDay, random),
  ]);
  if (!isFirst) return;
  writeLines(path("vendedores", "csv"), sellers(random));
  writeLines(path("legado_regioes", "txt"), REGIONS);
  await writeWorkbook(path("comercial_canais", "xlsx"), CHANNELS);
}
