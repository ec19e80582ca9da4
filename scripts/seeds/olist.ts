import { join } from "node:path";
import { writeLines, type SeedOptions } from "./generator";
import { Catalogue, translations } from "./olist-catalogue";
import { customers, items, orders, payments, purchases, reviews } from "./olist-orders";

/** `rows` counts items. A later batch brings its own orders, products and sellers, and some returning customers. */
export default function generate({ out, rows = 400, seed, batch }: SeedOptions): void {
  const suffix = batch === 0 ? "" : `_${String(batch).padStart(3, "0")}`;
  const write = (name: string, lines: Iterable<string>): void =>
    writeLines(join(out, `olist_${name}_dataset${suffix}.csv`), lines);
  const catalogue = new Catalogue(rows, seed, batch);

  // Each file draws the same purchases again, so none is ever held in memory.
  const files = { customers, orders, order_items: items, order_payments: payments, order_reviews: reviews };
  for (const [name, lines] of Object.entries(files)) write(name, lines(purchases(catalogue)));
  write("products", catalogue.products());
  write("sellers", catalogue.sellers());
  if (batch > 0) return;
  write("geolocation", catalogue.geolocation());
  writeLines(join(out, "product_category_name_translation.csv"), translations(), {
    bom: true,
    newline: "\r\n",
  });
}
