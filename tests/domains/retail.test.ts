import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { HOME } from "../../src/home";
import { succeed } from "../support/cli";
import { projectWith, temporaryFolder, writeFiles } from "../support/files";
import { contentsOf, Lakehouse } from "../support/lakehouse";
import { describeWithReference, expectReferenceTables, REFERENCE } from "../support/reference";

const HEADER = "nome_cliente,cidade,estado,nome_produto,categoria,fabricante,data,qtd_vendida,valor_total";
const sheet = (...rows) => [HEADER, ...rows].join("\n");
const sale = (customer, { product = "Café,Bebida,Serra", date = "2024-03-10", amounts = "1,10.00" } = {}) =>
  [customer, product, date, amounts].join(",");
const dimension = (house, name) => house.lines(`SELECT * FROM retail_gold.dim_${name} ORDER BY 1`);

describe("a first load", () => {
  const house = new Lakehouse({
    "Dados brutos.csv": sheet(
      sale("Rui Sá,Natal,RN"),
      sale("Rui Sá,Natal,RN"),
      sale("Rui Sá,Belém,PA", { date: "03/04/2024", amounts: '2,"R$ 1.234,50"' }),
      sale("Rui Sa,Belém,PA", { product: "Café,Bebida,Grão", amounts: "-1,-10.00" }),
      sale(" ANA  LUZ ,Recife,PE", { product: "CAFÉ,bebida,Serra" }),
      sale("Ana Luz,RECIFE,PE"),
      sale("Ana Luz,Recife,pe"),
      sale("Ana Lima,,", { product: ",," }),
      sale(",,"),
      sale("Zé Só,Natal,RN", { date: "30/02/2024" }),
      sale("Zé Só,Natal,RN", { amounts: "1.5,10.00" }),
      sale("Zé Só,Natal,RN", { amounts: "1,grátis" }),
    ),
  });
  let result;
  beforeAll(async () => {
    result = await house.run();
  });

  test("numbers customers in order, as one whatever their case and spacing, and as two in two cities", async () => {
    expect(await dimension(house, "cliente")).toEqual([
      "1|Ana Lima|null|null",
      "2|Ana Luz|Recife|PE",
      "3|DESCONHECIDO|null|null",
      "4|Rui Sa|Belém|PA",
      "5|Rui Sá|Belém|PA",
      "6|Rui Sá|Natal|RN",
    ]);
  });

  test("tells products apart by all their attributes", async () => {
    expect(await dimension(house, "produto")).toEqual([
      "1|Café|Bebida|Grão",
      "2|Café|Bebida|Serra",
      "3|DESCONHECIDO|null|null",
    ]);
  });

  test("has the dates with sales, read day first, with their weekdays", async () => {
    expect(await dimension(house, "data")).toEqual([
      "1|2024-03-10|2024|3|10|Domingo",
      "2|2024-04-03|2024|4|3|Quarta-feira",
    ]);
  });

  test("counts equal rows once, and keeps returns as they are", async () => {
    expect(
      await house.lines(`SELECT id_cliente, id_produto, id_data, qtd_vendida, valor_total
        FROM retail_gold.fato_vendas WHERE id_cliente >= 4 ORDER BY 1`),
    ).toEqual(["4|1|1|-1|-10.00", "5|2|2|2|1234.50", "6|2|1|1|10.00"]);
    expect(await house.lines("SELECT outcome, source_row FROM control.duplicates")).toEqual(["duplicate|3"]);
  });

  test("keeps a sale with no customer or product, with a warning", async () => {
    expect(await house.value("SELECT COUNT(*) FROM retail_gold.fato_vendas")).toBe("8");
    const warned = result.checks.filter((check) => check.action === "warn" && check.rowsFailed > 0);
    expect(warned.map((check) => `${check.rule} ${check.rowsFailed}`).sort()).toEqual([
      "has_customer 1",
      "has_product 1",
    ]);
  });

  test("quarantines a sale with no usable date, quantity or value, with its line and its text", async () => {
    const rows = await house.query("SELECT source_row, rule, record FROM control.quarantine ORDER BY 1");
    expect(rows.map((row) => `${row.source_row} ${row.rule}`)).toEqual([
      "11 has_date",
      "12 has_quantity",
      "13 has_value",
    ]);
    expect(rows[2].record).toContain("grátis");
  });
});

test("a row that another file has too counts once, unless retailKeepEqualRows is set", async () => {
  const house = new Lakehouse({
    "dados_brutos_1.csv": sheet(sale("Bia,Natal,RN"), sale("Rui,Natal,RN")),
    "dados_brutos_2.csv": sheet(sale(" Rui,Natal,RN", { date: "10/03/2024" }), sale("Ana,Natal,RN")),
  });
  const revenue = () => house.value("SELECT SUM(valor_total) FROM retail_gold.fato_vendas");
  await house.run();
  expect(await revenue()).toBe("30.00");
  await house.run({ compile: { vars: { retailKeepEqualRows: "true" } } });
  expect(await revenue()).toBe("40.00");
});

describe("ids, load after load", () => {
  const project = projectWith({}, ["retail"]);
  const first = sheet(sale("Bia,Natal,RN"), sale("Rui,Natal,RN"));
  const house = new Lakehouse({ "dados_brutos_1.csv": first }, project);
  const customers = () =>
    house.lines("SELECT id_cliente, nome_cliente FROM retail_gold.dim_cliente ORDER BY 1");
  const facts = () => house.lines("SELECT * FROM retail_gold.fato_vendas");
  beforeAll(() => house.run());

  test("stay, with new members after them, also when another spelling becomes the most frequent", async () => {
    const before = await facts();
    const earlier = { product: "Açúcar,Alimento,Vale", date: "2024-01-01" };
    const second = sheet(
      sale("Caio,Natal,RN"),
      sale("Ana,Natal,RN", earlier),
      sale("RUI,Natal,RN"),
      sale("RUI,Natal,RN", { amounts: "2,20.00" }),
    );
    await house.deliver({ "dados_brutos_2.csv": second }).run();
    expect(await customers()).toEqual(["1|Bia", "2|RUI", "3|Ana", "4|Caio"]);
    expect(await dimension(house, "produto")).toEqual(["1|Café|Bebida|Serra", "2|Açúcar|Alimento|Vale"]);
    expect(await house.lines("SELECT id_data, data FROM retail_gold.dim_data ORDER BY 1")).toEqual([
      "1|2024-03-10",
      "2|2024-01-01",
    ]);
    expect(await facts()).toEqual(expect.arrayContaining(before));
  });

  test("stay when a model upstream, or the numbering itself, is edited", async () => {
    const edited = (name, from, to) => {
      const path = `definitions/retail/silver/${name}.sqlx`;
      const source = readFileSync(join(project, path), "utf8");
      expect(source).toContain(from);
      return { [path]: source.replace(from, to) };
    };
    writeFiles(project, {
      ...edited("vendas", "vendas.*\n", "vendas.*, 1 AS loja\n"),
      ...edited("ids", "sort_1, 4", "sort_1, 2"),
    });
    await house.run();
    expect(await house.value("SELECT SUM(loja) FROM retail_silver.vendas")).toBe("6");
    expect(await customers()).toEqual(["1|Bia", "2|RUI", "3|Ana", "4|Caio"]);
  });

  test("leave with the last sale of their member, and go to nobody else", async () => {
    await house.deliver({ "dados_brutos_2.csv": sheet(sale("Davi,Natal,RN")) }).run();
    expect(await customers()).toEqual(["1|Bia", "2|Rui", "5|Davi"]);
    expect(await dimension(house, "produto")).toHaveLength(1);
    expect(await dimension(house, "data")).toHaveLength(1);
  });

  test("come back with a member that returns", async () => {
    await house.deliver({ "dados_brutos_3.csv": sheet(sale("Caio,Natal,RN")) }).run();
    expect(await customers()).toEqual(["1|Bia", "2|Rui", "4|Caio", "5|Davi"]);
  });

  test("start again from 1 on a full refresh", async () => {
    await house.run({ fullRefresh: true });
    expect(await customers()).toEqual(["1|Bia", "2|Caio", "3|Davi", "4|Rui"]);
  });
});

test("a delivery redoes only its days, and so does an id that a statement changes", async () => {
  const ids = "definitions/retail/silver/ids.sqlx";
  const renumbering = `post_operations {
    UPDATE \${self()} SET id = id + 100
    WHERE (id = 2 OR chave = '2024-03-13') AND '2024-03-14' IN (SELECT chave FROM \${self()})
  }`;
  const project = projectWith({ [ids]: readFileSync(join(HOME, ids), "utf8") + renumbering }, ["retail"]);
  const on = (date, customer, amounts = "1,10.00") => sale(customer, { date, amounts });
  const first = [on("2024-03-10", "Bia,Natal,RN"), on("2024-03-11", "Rui,,RN"), on("2024-03-12", "Rui,,RN")];
  const house = new Lakehouse({ "dados_brutos_1.csv": sheet(...first) }, project);
  await house.run();
  const facts = () =>
    house.lines(`SELECT data, id_cliente, valor_total FROM retail_gold.fato_vendas
      LEFT JOIN retail_gold.dim_data USING (id_data) ORDER BY ALL`);
  const merged = async () =>
    (await house.run()).actions.filter(({ outcome }) => outcome === "merged").map(({ name }) => name);

  house.deliver({
    "dados_brutos_1.csv": sheet(...first.slice(0, 2)),
    "dados_brutos_2.csv": sheet(
      first[0],
      on("2024-03-10", "Ana,Natal,RN", "1,5.00"),
      on("2024-03-13", "Bia,Natal,RN", "2,7.00"),
    ),
  });
  expect(await merged()).toEqual(expect.arrayContaining(["retail_silver.vendas", "retail_gold.fato_vendas"]));
  expect(await facts()).toEqual([
    "2024-03-10|1|10.00",
    "2024-03-10|3|5.00",
    "2024-03-11|2|10.00",
    "2024-03-13|1|7.00",
  ]);

  house.deliver({ "dados_brutos_3.csv": sheet(on("2024-03-14", "Bia,Natal,RN")) });
  expect(await merged()).toContain("retail_gold.fato_vendas");
  expect(await facts()).toEqual([
    "2024-03-10|1|10.00",
    "2024-03-10|3|5.00",
    "2024-03-11|102|10.00",
    "2024-03-13|1|7.00",
    "2024-03-14|1|10.00",
  ]);
});

test("the sample leaves no ids behind when a user's files replace it", async () => {
  const house = new Lakehouse({ "dados_brutos.csv": sheet(sale("Rui,Natal,RN")) });
  await house.run({ landing: join(HOME, "seeds"), tags: ["retail"] });
  await house.run();
  expect(await house.lines("SELECT DISTINCT id FROM retail_silver.ids")).toEqual(["1"]);
});

test("shuffling the sample's rows changes nothing in gold but id_fato", async () => {
  const [, ...rows] = readFileSync(join(HOME, "seeds/retail/dados_brutos_sample.csv"), "utf8")
    .trimEnd()
    .split("\n");
  const gold = async (lines) => {
    const house = new Lakehouse({ "dados_brutos.csv": sheet(...lines) });
    await house.run();
    return contentsOf(house.lake, /^retail_gold/, ["id_fato"]);
  };
  const expected = await gold(rows);
  expect(expected["retail_gold.fato_vendas"].length).toBeGreaterThan(100);
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(rows, { minLength: rows.length }), async (shuffled) => {
      expect(await gold(shuffled)).toEqual(expected);
    }),
    { seed: 3, numRuns: 2, endOnFailure: true },
  );
});

describeWithReference("the real retail file", () => {
  test("gives the published star", async () => {
    const lake = join(temporaryFolder(), "lake");
    await succeed("run", "--landing", join(REFERENCE, "data"), "--lake", lake, "--tags", "retail");
    await expectReferenceTables(lake, "retail", ["id_fato"]);
  });
});
