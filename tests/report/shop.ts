// A user's own domain, with markup wherever a user's text can go.
import { projectWith, type Files } from "../support/files";

export const MARKUP = "</script><b>x";
/** No slash, so that it can be in a file's name. */
export const MARKUP_FILE = 'sales <img src=x onerror=alert(1)> "a" & \\b.csv';

export const DASHBOARD = `title: Shop ${MARKUP}
description: <!--<script> ${MARKUP}
with:
  paid: SELECT * FROM shop_gold.sales WHERE amount > 0;
  large: SELECT * FROM paid WHERE amount > 5
figures:
  - { title: Takings, prefix: $, sql: SELECT SUM(amount) FROM shop_gold.sales }
  - { title: Large sales, sql: SELECT COUNT(*) FROM large }
  - { title: First item, sql: SELECT MIN(item) FROM shop_gold.items }
charts:
  - title: By item
    type: bar
    prefix: $
    sql: SELECT item AS "${MARKUP}", SUM(amount) AS "Amount" FROM shop_gold.sales GROUP BY 1 ORDER BY 1
  - title: By sale
    type: line
    series: item
    mark: item
    sql: SELECT id, item, amount FROM shop_gold.sales ORDER BY id
`;

export function shopProject(files: Files = {}): string {
  return projectWith({
    "definitions/shop/dashboard.yaml": DASHBOARD,
    "definitions/shop/sales.yaml":
      'pattern: "sales*"\ncolumns: { id: integer, item: text, amount: decimal }\n',
    "definitions/shop/bronze.sqlx": `config { type: "incremental", ...model("shop_bronze.sales", { contract: "sales.yaml" }) }
      SELECT * FROM \${ref("shop_landing", "sales")}`,
    "definitions/shop/silver.sqlx": `config {
        type: "table",
        description: "${MARKUP} described",
        columns: { item: "${MARKUP} column" },
        ...model("shop_silver.sales", {
          accountsFor: "shop_bronze.sales",
          maxQuarantinedPercent: 100,
          drop: { has_amount: "amount IS NOT NULL" },
          warn: { is_positive: "amount > 0" },
          fail: { is_allowed: "item <> 'forbidden'" }
        })
      }
      WITH typed AS (
        SELECT CAST(id AS INT) AS id, item, TRY_CAST(amount AS DECIMAL(24, 2)) AS amount, source_file, source_row
        FROM \${ref("shop_bronze", "sales")} WHERE id <> '${MARKUP}'
      )
      SELECT *, \${dedupe.onePerKey(self(), { key: ["id"], content: ["item", "amount"] })} AS _outcome FROM typed`,
    "definitions/shop/items.sqlx": `config { type: "view", ...model("shop_gold.items") }
      SELECT DISTINCT item FROM \${ref("shop_silver", "sales")}`,
    "definitions/shop/gold.sqlx": `config { type: "table", ...model("shop_gold.sales", { references: { item: "items" } }) }
      SELECT id, item, amount FROM \${ref("shop_silver", "sales")}`,
    ...files,
  });
}

/** Seven rows: three kept, one duplicate, one superseded, one with no amount and one with too many fields. */
export const SALES = `id,item,amount
1,${MARKUP},9007199254740993.01
2,tea,-2.50
2,tea,-2.50
3,milk,4.00
3,milk,5.00
4,${MARKUP},none
5,jam,1.00,${MARKUP}
`;
