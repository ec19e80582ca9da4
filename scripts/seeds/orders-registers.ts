// Regions, channels, sellers, customers and products.
import { PLACES, anyCase, anyDate, code, iso } from "./orders-spelling";
import type { Random } from "./random";

export const SELLERS = 24;

export const REGIONS = [
  "regional_code|regional_name|state|manager_name|active_flag",
  "S|Sul|RS|Gerência Sul|1",
  "SE|Sudeste|MG|Gerência Sudeste|1",
  "CO|Centro-Oeste|Mato Grosso|Gerência Centro-Oeste|1",
  "NE|Nordeste|ceara|Gerência Nordeste|1",
  "N|Norte|PA|Gerência Norte|1",
  "sul|Regional Sul|S. Catarina|Gerência Sul|1",
  "XX||||0",
];

export const CHANNELS = [
  ["id_canal", "nome_canal", "tipo_canal", "ativo", "observacao"],
  ["CH01", "Televendas", "Direto", "sim", ""],
  ["CH02", "Distribuidores", "INDIRETO", "Sim", ""],
  ["CH03", "Loja virtual", "digital", "SIM", ""],
  ["CH03", "loja on-line", "Digital", "sim", "cadastrado duas vezes"],
  ["ch04", "Representantes", "Indireto", "", ""],
  ["CH05", "", "Direto", "nao", "em desativação"],
];

export function* sellers(random: Random): Iterable<string> {
  yield "seller_id;seller_name;canal_id;regional_code;hire_date;status";
  const channels = ["CH01", "CH02", "CH03", "ch04", "CH01", "CH02", ""];
  const regions = ["SE", "S", "NE", "SE", "CO", "sul", "N", "SE", "NE", "S", ""];
  for (let n = 1; n <= SELLERS; n++) {
    const [hired, status] = [
      anyDate(-random.int(30, 900), random),
      random.pick(["Ativo", "ativo", "inativo", ""]),
    ];
    const row = (channel = channels[n % channels.length]): string =>
      [code("V", n, 3), `Consultor ${n}`, channel, regions[n % regions.length], hired, status].join(";");
    // The first of this seller's two rows names a channel that does not exist.
    if (n === 3) yield row("CH77");
    yield row();
  }
}

/** @param day Of the export, which no stamp is after. */
export function* customers(count: number, day: number, random: Random): Iterable<string[]> {
  yield "customer_id nome_cliente segmento porte cidade estado data_cadastro email status_cliente updated_at".split(
    " ",
  );
  for (let n = 1; n <= count; n++) {
    const [city, states] = random.pick(PLACES);
    const row = (updated: number): string[] => [
      anyCase(code("C", n, 4), random),
      `Empresa ${n}${n % 17 === 0 ? "  " : ""}`,
      random.pick(["Agronegócio", "Construção", "Comércio", "Logística", "Hotelaria", ""]),
      random.pick(["Pequena", "Média", "Grande", "grande", ""]),
      city,
      random.pick<string>(states),
      anyDate(-400 - (n % 300), random),
      `compras${n}${n % 23 === 0 ? "." : "@"}example.com`,
      random.pick(["Ativo", "ATIVO", "ativo", "inativo", ""]),
      `${iso(updated)} 08:00:00`,
    ];
    yield row(day - 1);
    if (n % 20 === 0) yield row(day);
  }
}

const CATEGORIES = [
  ["Embalagens", ["Caixas", "Filmes", "Fitas"]],
  ["Equipamentos", ["Balanças", "Seladoras"]],
  ["Limpeza", ["Químicos", "Utensílios"]],
  ["Manutenção", ["Contratos", "Peças"]],
] as const;

export function listPriceInCents(product: number): number {
  return 1990 + ((product * 37_813) % 180_000);
}

export function* products(count: number, day: number, random: Random): Iterable<object> {
  for (let n = 1; n <= count; n++) {
    const [category, subcategories] = CATEGORIES[n % CATEGORIES.length]!;
    const subcategory = n % 13 === 0 ? null : subcategories[(n >> 2) % subcategories.length];
    const record = (updated: number, price: number | string): object => ({
      product: {
        product_id: anyCase(code("P", n, 4), random),
        name: `Artigo ${n}`,
        category,
        subcategory,
        status: random.pick(["Ativo", "ativo", "inativo", "descontinuado", null]),
      },
      pricing: { list_price: price, currency: "BRL" },
      attributes: {
        family: random.pick(["Básica", "Profissional", null]),
        tags: ["atacado", "importado", "sazonal"].filter(() => random.chance(0.4)),
      },
      updated_at: `${iso(updated)}T06:00:00`,
    });
    const price = listPriceInCents(n) / 100;
    yield record(day - 1, n === 7 ? "N/A" : n % 11 === 0 ? String(price) : price);
    if (n % 15 === 0) yield record(day, (listPriceInCents(n) + 500) / 100);
  }
}
