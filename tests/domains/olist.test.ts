import { beforeAll, describe, expect, test } from "vitest";
import { Lakehouse } from "../support/lakehouse";
import { olistFiles, olistProject } from "./olist-files";

const order = (id: string, customer: string, status: string, day: string) =>
  `${id},${customer},${status},${day} 10:00:00,,,,`;

const FIRST_DELIVERY = olistFiles({
  geolocation: [
    "01310,-23.5,-46.6,São Paulo,SP",
    "1310,-23.50,-46.60,sao paulo,SP",
    "01310,-23.6,-46.7,sao paulo,SP",
    "01310,-23.7,-46.7,sa£o paulo,SP",
    "01310,38.7,-9.1,lisboa,SP",
    "09700,-23.69,-46.56,são bernardo do campo,SP",
    "53990,-3.85,-32.42,fernando de noronha,PE",
    "29000,-20.51,-29.32,ilha da trindade,ES",
    "96255,-33.69,-53.46,chuí,RS",
    "69985,-7.44,-73.65,mâncio lima,AC",
    "69358,4.6,-60.17,uiramutã,RR",
    "58000,-7.15,-34.8,joão pessoa,PB",
    "85850,-25.28,-57.63,asuncion,PR",
    "85850,-33.45,-70.67,santiago,PR",
    "85850,,-54.58,foz do iguacu,PR",
    ",-23.5,-46.6,sao paulo,SP",
  ],
  customers: [
    "c1,ana,1310,sao paulo - sp,SP",
    "c2,ana,1310.0,SAO PAULO,São Paulo",
    "c3,bia,85850,Foz do Iguaçu,pr",
    "c4,caio,01310-100,04482255,SP",
    "c5,davi,none,Niterói,RJ",
    "c6,eva,53990,noronha,PE",
    "c7,,01310,sao paulo,SP",
  ],
  sellers: ["s1,9700,sbc/sp,SP", "s2,71551,Brasília,DF", ",01310,sao paulo,SP"],
  products: [
    "p1,casa_conforto,40,200,1,500,20,10,15",
    "p2,casa_conforto_2,40,200,1,500,20,10,15",
    "p3,,,,,,,,",
    "p4,pc_gamer,40.0,200.0,1.0,500.0,20.0,10.0,15.0",
  ],
  translation: ["casa_conforto_2,home_comfort_2", "casa_conforto,home_confort"],
  orders: [
    order("o1", "c1", "delivered", "2018-01-01"),
    order("o1", "c1", "delivered", "2018-01-01"),
    order("o2", "c2", "SHIPPED", "2018-01-20"),
    order("o3", "c3", "invoiced", "2018-01-06"),
    order("o4", "c4", "approved", "2018-01-10"),
    order("o5", "c5", "unavailable", "2018-01-31"),
    order("o6", "c6", "processing", "2018-01-15"),
    order("o7", "c7", "delivered", "2018-01-15"),
    order("o8", "c1", "delivered", "2018-02-30"),
  ],
  order_items: [
    "o1,1,p1,s1,,100,10",
    "o1,2,p1,s1,,100,10",
    "o1,3,p2,s2,,50,5",
    "o2,1,p3,s1,,40,",
    "o3,1,p4,s1,,30,3",
    "o4,1,p9,s9,,20,2",
    "o6,1,p1,s1,,100,10",
    "o7,1,,,,5,1",
    "o9,1,p1,s1,,100,10",
    "o3,2,p4,s1,,0,3",
    "o3,3,p4,s1,,30,free",
    ",1,p1,s1,,100,10",
  ],
  order_payments: [
    "o1,1,credit_card,8,200.01",
    "o1,2,voucher,1,75",
    "o1,3,not_defined,1,0",
    "o2,1,credit_card,0,40",
    "o4,1,boleto,1,22",
    "o5,1,boleto,1,999",
    "o6,1,boleto,1,lots",
    "o9,1,boleto,1,110",
  ],
  order_reviews: [
    'r1,o1,5,,"Chegou,\n""perfeito""",,',
    "r1,o2,5,,,,",
    "r2,o2,1,,,,",
    "r2,o2,1,,,,",
    "r3,o3,6,,,,",
  ],
});

const house = new Lakehouse(FIRST_DELIVERY, olistProject());
const warnings = (run: number) =>
  house.lines(`SELECT model, rule, rows_failed FROM control.quality_log
    WHERE run_id = ${run} AND action = 'warn' AND rows_failed > 0 ORDER BY ALL`);

beforeAll(() => house.run());

describe("cleaning", () => {
  test("bronze warns of missing keys and free items, and lets them through", async () => {
    expect((await warnings(1)).filter((line) => line.startsWith("olist_bronze.order_items"))).toEqual([
      "olist_bronze.order_items|has_order_id|1",
      "olist_bronze.order_items|has_product_id|1",
      "olist_bronze.order_items|has_seller_id|1",
      "olist_bronze.order_items|price_is_above_zero|1",
    ]);
    expect(await house.value("SELECT COUNT(*) FROM olist_bronze.order_items")).toBe("12");
  });

  test("broken rows and points abroad are quarantined, each with its line", async () => {
    expect(
      await house.lines("SELECT model[14:], source_row, rule FROM control.quarantine ORDER BY ALL"),
    ).toEqual([
      "customers|8|has_customer_unique_id",
      "geolocation|6|is_in_brazil",
      "geolocation|14|is_in_brazil",
      "geolocation|15|is_in_brazil",
      "geolocation|16|has_coordinates",
      "geolocation|17|has_zip_code_prefix",
      "order_items|11|price_is_above_zero",
      "order_items|12|freight_is_zero_or_more",
      "order_items|13|has_order_id",
      "order_payments|8|value_is_zero_or_more",
      "order_reviews|7|score_is_1_to_5",
      "orders|10|has_purchase_timestamp",
      "sellers|4|has_seller_id",
    ]);
  });

  test("zip prefixes are text with their zeros, and repair the cities that geolocation knows", async () => {
    expect(
      await house.lines(`SELECT customer_id, customer_zip_code_prefix, customer_city, customer_state
        FROM olist_silver.customers
        UNION ALL SELECT seller_id, seller_zip_code_prefix, seller_city, seller_state
        FROM olist_silver.sellers ORDER BY 1`),
    ).toEqual([
      "c1|01310|sao paulo|SP",
      "c2|01310|sao paulo|SP",
      "c3|85850|foz do iguacu|PR",
      "c4|01310|sao paulo|SP",
      "c5|null|niteroi|RJ",
      "c6|53990|fernando de noronha|PE",
      "s1|09700|sao bernardo do campo|SP",
      "s2|71551|brasilia|DF",
    ]);
  });

  test("a review may cover two orders and span lines, and an order may have two", async () => {
    expect(
      await house.lines(
        "SELECT review_id, order_id, review_comment_message FROM olist_silver.order_reviews ORDER BY ALL",
      ),
    ).toEqual(['r1|o1|Chegou,\n"perfeito"', "r1|o2|null", "r2|o2|null"]);
  });

  test("an undefined payment is a voucher, and one of zero stays", async () => {
    expect(
      await house.lines(
        "SELECT payment_type, payment_value FROM olist_silver.order_payments WHERE payment_sequential = 3",
      ),
    ).toEqual(["voucher|0.00"]);
  });

  test("an order's total is its items' prices, and an order with none stays", async () => {
    expect(
      await house.lines(
        "SELECT order_id, total_order_value FROM olist_silver.orders WHERE order_id IN ('o1', 'o5') ORDER BY 1",
      ),
    ).toEqual(["o1|250.00", "o5|0.00"]);
  });
});

describe("the star", () => {
  test("each item is one sale of one unit, however many payments it has and whatever it lacks", async () => {
    expect(await house.lines("SELECT * EXCLUDE (order_id) FROM olist_gold.fct_sales ORDER BY 1")).toEqual([
      "o1-1|delivered|c1|p1|s1|09700|2018-01-01|1|100.00|10.00|110.00|8",
      "o1-2|delivered|c1|p1|s1|09700|2018-01-01|1|100.00|10.00|110.00|8",
      "o1-3|delivered|c1|p2|s2|71551|2018-01-01|1|50.00|5.00|55.01|8",
      "o2-1|shipped|c2|p3|s1|09700|2018-01-20|1|40.00|0.00|40.00|0",
      "o3-1|invoiced|c3|p4|s1|09700|2018-01-06|1|30.00|3.00|0.00|null",
      "o4-1|approved|c4|p9|s9|unknown|2018-01-10|1|20.00|2.00|22.00|1",
      "o6-1|processing|c6|p1|s1|09700|2018-01-15|1|100.00|10.00|0.00|null",
      "o7-1|delivered|c7|unknown|unknown|unknown|2018-01-15|1|5.00|1.00|0.00|null",
      "o9-1|unknown|unknown|p1|s1|09700|1900-01-01|1|100.00|10.00|110.00|1",
    ]);
  });

  test("joining every dimension neither loses nor multiplies a sale, and what is missing is warned of", async () => {
    expect(
      await house.lines(`SELECT COUNT(*), SUM(price) FROM olist_gold.fct_sales
        JOIN olist_gold.dim_customer USING (customer_id) JOIN olist_gold.dim_products USING (product_id)
        JOIN olist_gold.dim_sellers USING (seller_id) JOIN olist_gold.dim_time USING (time_id)
        JOIN olist_gold.dim_location USING (location_id) JOIN olist_gold.dim_coordinates USING (location_id)`),
    ).toEqual(["9|545.00"]);
    expect(await warnings(1)).toEqual(
      expect.arrayContaining([
        "olist_gold.dim_customer|customer_is_listed|2",
        "olist_gold.dim_products|product_is_listed|2",
        "olist_gold.dim_sellers|seller_is_listed|2",
        "olist_gold.fct_sales|has_order|1",
        "olist_gold.fct_sales|order_has_payment|3",
        "assertions.olist_rows_have_an_order|olist_rows_have_an_order|1",
      ]),
    );
  });

  test("a product has one category and one English name, even with no size or no translation", async () => {
    expect(
      await house.lines(`SELECT product_id, product_category_name, product_category_name_english, product_weight_g
        FROM olist_gold.dim_products WHERE is_listed ORDER BY 1`),
    ).toEqual([
      "p1|casa_conforto|home_confort|500.00",
      "p2|casa_conforto|home_confort|500.00",
      "p3|sem_categoria|sem_categoria|null",
      "p4|pc_gamer|pc_gamer|500.00",
    ]);
  });

  test("every prefix is a location, at the mean of its distinct points, out to Brazil's edges and islands", async () => {
    expect(
      await house.lines(`SELECT location_id, city, latitude, longitude
        FROM olist_gold.dim_location JOIN olist_gold.dim_coordinates USING (location_id) ORDER BY 1`),
    ).toEqual([
      "01310|sao paulo|-23.600000|-46.666667",
      "09700|sao bernardo do campo|-23.690000|-46.560000",
      "29000|ilha da trindade|-20.510000|-29.320000",
      "53990|fernando de noronha|-3.850000|-32.420000",
      "58000|joao pessoa|-7.150000|-34.800000",
      "69358|uiramuta|4.600000|-60.170000",
      "69985|mancio lima|-7.440000|-73.650000",
      "71551|brasilia|null|null",
      "85850|foz do iguacu|null|null",
      "96255|chui|-33.690000|-53.460000",
      "unknown|unknown|null|null",
    ]);
  });

  test("the calendar has every day from the first purchase to the last", async () => {
    expect(await house.value("SELECT COUNT(year) FROM olist_gold.dim_time")).toBe("31");
    expect(await house.lines("FROM olist_gold.dim_time WHERE day BETWEEN 6 AND 8 ORDER BY 1")).toEqual([
      "2018-01-06|2018|1|6|1|7|Saturday|1|true",
      "2018-01-07|2018|1|7|1|1|Sunday|1|true",
      "2018-01-08|2018|1|8|1|2|Monday|2|false",
    ]);
  });
});

describe("the answers", () => {
  test("only sold items count, one each, and ties go by name or id", async () => {
    expect(await house.lines("FROM olist_gold.produtos_vendidos_por_categoria ORDER BY 1")).toEqual([
      "casa_conforto|3|42.86",
      "pc_gamer|1|14.29",
      "sem_categoria|3|42.86",
    ]);
    expect(await house.lines("FROM olist_gold.top_categorias ORDER BY 1")).toEqual([
      "1|casa_conforto|3",
      "2|sem_categoria|3",
      "3|pc_gamer|1",
    ]);
    expect(
      await house.lines("SELECT product_id, total_quantity FROM olist_gold.top_produtos ORDER BY ranking"),
    ).toEqual(["p1|2", "p2|1", "p3|1", "p4|1", "p9|1", "unknown|1"]);
  });

  test("a person buys twice under two customer ids, and the best buyer scores highest", async () => {
    expect(await house.lines("FROM olist_gold.rfv ORDER BY 1")).toEqual([
      "ana|11|2|290.00|333|Loyal Customers",
      "bia|25|1|30.00|112|Others",
      "caio|21|1|20.00|211|About to Sleep",
      "davi|null|0|0.00|null|Lead",
      "eva|null|0|0.00|null|Lead",
    ]);
    expect(
      await house.lines(
        "SELECT customer_id FROM olist_gold.dim_customer WHERE segment = 'Loyal Customers' ORDER BY 1",
      ),
    ).toEqual(["c1", "c2"]);
  });
});

describe("a later delivery, with rfvReferenceDate set", () => {
  let merged: string[];
  beforeAll(async () => {
    const later = olistFiles(
      {
        orders: [order("o9", "c3", "delivered", "2018-01-25"), order("o4", "c4", "canceled", "2018-01-10")],
        sellers: ["s2,01310,sp,SP"],
        geolocation: ["85850,-25.5,-54.58,Foz,PR"],
      },
      "_2",
    );
    const { actions } = await house
      .deliver(later)
      .run({ compile: { vars: { rfvReferenceDate: "2018-03-01" } } });
    merged = actions.filter((action) => action.outcome === "merged").map((action) => action.name);
  });

  test("merges the large tables by key", () => {
    const large = ["silver.customers", "silver.geolocation", "silver.orders", "gold.fct_sales"];
    expect(merged).toEqual(expect.arrayContaining(large.map((table) => `olist_${table}`)));
  });

  test("replaces earlier rows, moves a seller's sales, and gives an orphan its order", async () => {
    expect(
      await house.lines(`SELECT sale_id, order_status, location_id, time_id FROM olist_gold.fct_sales
        WHERE sale_id IN ('o1-3', 'o4-1', 'o9-1') ORDER BY 1`),
    ).toEqual([
      "o1-3|delivered|01310|2018-01-01",
      "o4-1|canceled|unknown|2018-01-10",
      "o9-1|delivered|09700|2018-01-25",
    ]);
    expect(await house.value("SELECT MIN(time_id) FROM olist_gold.dim_time")).toBe("2018-01-01");
  });

  test("repairs the city of a customer who came earlier", async () => {
    expect(
      await house.value("SELECT customer_city FROM olist_gold.dim_customer WHERE customer_id = 'c3'"),
    ).toBe("foz");
  });

  test("counts recency to that date, which must be a real day", async () => {
    expect(await house.value("SELECT recency FROM olist_gold.rfv WHERE customer_unique_id = 'ana'")).toBe(
      "40",
    );
    await expect(house.attempt({ compile: { vars: { rfvReferenceDate: "2018-02-30" } } })).rejects.toThrow(
      /rfvReferenceDate must be a day/,
    );
  });
});
