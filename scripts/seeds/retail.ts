import { join } from "node:path";
import { writeLines, type SeedOptions } from "./generator";
import { Random } from "./random";

const HEADER = "nome_cliente,cidade,estado,nome_produto,categoria,fabricante,data,qtd_vendida,valor_total";

const FIRST_NAMES = ["Beatriz", "Caio", "Débora", "Heitor", "Iara", "Otávio", "Renata"];
const SURNAMES = ["Amaral", "Brandão", "Falcão", "Nogueira", "Queiroz"];
const PLACES = ["Belém,PA", "Goiânia,GO", "Maceió,AL", "Natal,RN", "Vitória,ES"];
/** Each with its price in cents. Two makers sell a Café, which makes two products. */
const PRODUCTS = [
  ["Açúcar,Alimento,Doce Vale", 549],
  ["Café,Bebida,Serra Alta", 1890],
  ["Café,Bebida,Grão Fino", 2450],
  ["Esponja,Limpeza,Brilhex", 325],
  ["Macarrão,Alimento,Trigal", 699],
  ["Suco de uva,Bebida,Pomar Sul", 1275],
] as const;

const SALES_PER_CUSTOMER = 12;
const DAYS_PER_BATCH = 60;

export default function generate({ out, rows = 150, seed, batch }: SeedOptions): void {
  const suffix = batch === 0 ? "" : `_${String(batch).padStart(3, "0")}`;
  writeLines(join(out, `dados_brutos_sample${suffix}.csv`), sales(rows, batch, new Random(seed + batch)));
}

/** Customers come in pairs of namesakes who live in different cities. */
function customer(number: number): string {
  const pair = Math.floor(number / 2);
  const round = Math.floor(pair / (FIRST_NAMES.length * SURNAMES.length));
  const name = `${FIRST_NAMES[pair % FIRST_NAMES.length]} ${SURNAMES[pair % SURNAMES.length]}`;
  return `${name}${round > 0 ? ` ${round + 1}` : ""},${PLACES[number % PLACES.length]}`;
}

function* sales(rows: number, batch: number, random: Random): Iterable<string> {
  yield HEADER;
  const customers = Math.ceil(rows / SALES_PER_CUSTOMER);
  // Dirt thins out in a large file, as it would in an export that a machine wrote.
  const dirtEvery = Math.max(10, Math.floor(rows / 400));
  let line = "";
  for (let row = 0; row < rows; row++) {
    const [product, price] = random.pick(PRODUCTS);
    const quantity = random.int(1, 10);
    const day = new Date(Date.UTC(2024, 2, batch * DAYS_PER_BATCH + random.int(1, DAYS_PER_BATCH)));
    const sale = {
      // Half of a later batch's customers are new.
      customer: customer(Math.floor((batch * customers) / 2) + random.int(0, customers - 1)),
      product: product as string,
      date: day.toISOString().slice(0, 10),
      quantity,
      value: ((price * quantity) / 100).toFixed(2),
    };
    const dirt: Partial<typeof sale>[] = [
      { customer: sale.customer.toUpperCase() },
      { customer: ` ${sale.customer.replace(" ", "  ")}` },
      { product: product.toLowerCase() },
      { date: sale.date.split("-").reverse().join("/") },
      { value: `"R$ ${sale.value.replace(".", ",")}"` },
      { customer: ",," },
      { date: "2024-02-30" },
    ];
    const kind = row % dirtEvery === dirtEvery - 1 ? Math.floor(row / dirtEvery) % (dirt.length + 1) : -1;
    // The last kind is the line before over again, which is a duplicate.
    if (kind < dirt.length) line = Object.values({ ...sale, ...dirt[kind] }).join(",");
    yield line;
  }
}
