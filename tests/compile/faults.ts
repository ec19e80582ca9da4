// Actions that each break in one way. In each, ← marks the line to blame, and the word after it is the one meant.
import type { Files } from "../support/files";

export const ORDERS = {
  "orders.sqlx": `config { type: "table" }\nSELECT 1 AS id, 2.5 AS amount, 'x' AS code`,
  "../includes/money.js": "exports.cents = (column) => `CAST(\n  ROUND(${column} * 100)\n  AS BIGINT)`;",
};

/** Faults that show with no rows. */
export const OF_NAMES = {
  column: `config { type: "table" }
-- amont is here
WITH a AS (SELECT id,
  amount AS amont
  FROM \${ref("orders")}),
b AS (SELECT id,
  amont ← amount
  FROM \${ref("orders")})
SELECT * FROM a JOIN b USING (id)`,
  include: `config { type: "table" }
SELECT
  \${money.cents("amount")} AS a,
  \${money.cents("amonut")} AS b, ← amount
  \${money.cents("id")} AS c
FROM \${ref("orders")}`,
  constant: `config { type: "table" }
js {
  const total = "SUM(amont) AS total"; ← amount
}
SELECT id, \${total}
FROM \${ref("orders")} GROUP BY id`,
  view: `config { type: "view" }
SELECT id,
  o.cde ← code
FROM \${ref("orders")} AS o`,
  using: `config { type: "table" }
SELECT 1 AS idd
FROM \${ref("orders")} AS a
JOIN \${ref("orders")} AS b USING (idd) ← id`,
  step: `config { type: "table" }
WITH totals AS (SELECT 1 AS n)
SELECT *
FROM totls ← totals`,
  call: `config { type: "table" }
SELECT
  summ(amount) AS n ← sum
FROM \${ref("orders")}`,
  keyword: `config { type: "table" }
SELECT id
FROM \${ref("orders")}
WHRE id > 1 ← WHERE`,
  pivot: `config { type: "table" }
SELECT *
FROM (
  PIVOT \${ref("orders")} ON week USING SUM(amount) ←
)`,
  before: `config { type: "table" }
SELECT 1 AS n
pre_operations {
  CREATE TEMP TABLE t AS SELECT amount FROM \${ref("orders")};
  DELETE FROM t
  WHERE amont > 1 ← amount
}`,
  after: `config { type: "table" }
SELECT 1 AS total
post_operations {
  UPDATE \${self()}
  SET totl = 2 ← total
}`,
  operation: `config { type: "operations" }
CREATE OR REPLACE TABLE d.made AS SELECT 1 AS n;
INSERT INTO d.made
SELECT idd FROM \${ref("orders")} ← id`,
  assertion: `config { type: "assertion" }
SELECT * FROM \${ref("orders")}
WHERE amont < 0 ← amount`,
  condition: `config {
  type: "table",
  assertions: {
    nonNull: ["id"],
    rowConditions: ["amont > 0"] ← amount
  }
}
SELECT id, amount FROM \${ref("orders")}`,
  key: `config {
  type: "table",
  assertions: {
    uniqueKey: ["code"] ←
  }
}
SELECT id FROM \${ref("orders")} WHERE code <> ''`,
};

/** Faults that only a row shows. */
export const OF_ROWS = {
  conversion: `config { type: "table" }
SELECT
  CAST(id AS INT) AS a,
  CAST(code AS INT) AS b ←
FROM \${ref("orders")}`,
  format: `config { type: "table" }
SELECT id,
  strptime(code, '%Y') AS day ←
FROM \${ref("orders")}`,
};

export function unmarked(faults: Record<string, string>): Files {
  return Object.fromEntries(
    Object.entries(faults).map(([name, text]) => [`${name}.sqlx`, text.replace(/ ←.*/, "")]),
  );
}

/** The start of a fault's message, and its hint. */
export function expectedOf(name: string, text: string): RegExp {
  const line = text.split("\n").findIndex((each) => each.includes("←")) + 1;
  const meant = /← (\w+)/.exec(text)?.[1];
  return new RegExp(
    `^definitions/${name}\\.sqlx, line ${line}: ${meant ? `[^]*Did you mean "${meant}"\\?` : ""}`,
  );
}
