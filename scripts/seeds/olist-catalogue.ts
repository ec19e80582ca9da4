// The marketplace that the made-up orders are placed in: its places, sellers and products.
import { Random } from "./random";

/** Each city: its state, first zip prefix, latitude and longitude. São Paulo's prefixes start with a zero. */
const CITIES = [
  ["são paulo", "SP", 1000, -23.55, -46.63],
  ["são bernardo do campo", "SP", 9000, -23.69, -46.56],
  ["santa bárbara d'oeste", "SP", 13000, -22.75, -47.41],
  ["rio de janeiro", "RJ", 20000, -22.91, -43.2],
  ["belo horizonte", "MG", 30000, -19.92, -43.94],
  ["salvador", "BA", 40000, -12.95, -38.46],
  ["fernando de noronha", "PE", 53000, -3.85, -32.42],
  ["manaus", "AM", 69000, -3.1, -60.02],
  ["brasília", "DF", 70000, -15.79, -47.88],
  ["curitiba", "PR", 80000, -25.43, -49.27],
  ["florianópolis", "SC", 88000, -27.6, -48.55],
  ["porto alegre", "RS", 90000, -30.03, -51.22],
] as const;

/** Each category with its English name, the best sellers first. */
const CATEGORIES = [
  ["cozinha", "kitchen"],
  ["cuidados_pessoais", "personal_care"],
  ["bicicletas", "bicycles"],
  ["casa_conforto", "home_comfort"],
  ["casa_conforto_2", "home_comfort_2"],
  ["celulares", "mobile_phones"],
  ["jardim", "garden"],
  ["livros", "books"],
  ["jogos_de_mesa", "board_games"],
  ["ferramentas", "tools"],
  ["racao_animal", "pet_food"],
  ["violoes", "guitars"],
  ["acampamento", "camping"],
  ["drones", undefined],
] as const;

const KINDS = ["order", "customer", "person", "review", "product", "seller"] as const;
const ID = Buffer.alloc(16);
/** About as many as Brazil has in use, and as Olist has points. */
const MOST_PREFIXES = 12_000;
const MOST_POINTS = 1_000_000;

/** Scrambles 32 bits, one to one. */
function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  const twice = Math.imul(once ^ (once >>> 16), 0x45d9f3b);
  return (twice ^ (twice >>> 16)) >>> 0;
}

const unaccented = (name: string): string => name.normalize("NFD").replace(/\p{M}/gu, "");

/** Favours low numbers, as sales favour a few products. */
export const popular = (random: Random, count: number): number => Math.floor(random.next() ** 2 * count);

export class Catalogue {
  readonly productCount: number;
  readonly sellerCount: number;
  private readonly places;

  constructor(
    readonly rows: number,
    readonly seed: number,
    readonly batch: number,
  ) {
    this.productCount = Math.ceil(rows / 4);
    this.sellerCount = Math.ceil(rows / 25);
    const length = Math.min(MOST_PREFIXES, Math.max(CITIES.length, Math.ceil(rows / 10)));
    this.places = Array.from({ length }, (_, index) => {
      const [name, state, first, latitude, longitude] = CITIES[index % CITIES.length]!;
      const prefix = String(first + Math.floor(index / CITIES.length)).padStart(5, "0");
      return { prefix, name, city: unaccented(name), state, latitude, longitude };
    });
  }

  /** 32 hex digits that look random and never repeat. */
  id(kind: (typeof KINDS)[number], index: number, batch = this.batch): string {
    const family = mix(batch * KINDS.length + KINDS.indexOf(kind) + 1);
    const own = mix(index ^ family);
    const words = [own, mix(own + 1), own ^ family, mix(own + this.seed + 2)];
    words.forEach((word, position) => ID.writeInt32BE(word | 0, position * 4));
    return ID.toString("hex");
  }

  /** The same address for the same number, in every file. */
  address(resident: number) {
    return this.places[Math.floor((mix(resident + 1) / 2 ** 32) ** 2 * this.places.length)]!;
  }

  *geolocation(): Iterable<string> {
    yield "geolocation_zip_code_prefix,geolocation_lat,geolocation_lng,geolocation_city,geolocation_state";
    const random = new Random(this.seed);
    const near = (degrees: number): string => (degrees + (random.next() - 0.5) / 25).toFixed(14);
    for (let point = 0; point < Math.min(this.rows, MOST_POINTS); point++) {
      const index = point % this.places.length;
      const { prefix, name, city, state, latitude, longitude } = this.places[index]!;
      // Some prefixes are absent, and some have a single point, in Portugal.
      if (index % 37 === 13) continue;
      if (index % 37 === 15) {
        if (point === index) yield [prefix, near(38.72), near(-9.14), city, state].join(",");
        continue;
      }
      const spelling = random.chance(0.04) ? name.replace(/[^ -~]/, "a£") : random.pick([name, city, city]);
      const line = [prefix, near(latitude), near(longitude), spelling, state].join(",");
      yield line;
      if (random.chance(0.2)) yield line;
    }
  }

  *sellers(): Iterable<string> {
    yield "seller_id,seller_zip_code_prefix,seller_city,seller_state";
    for (let seller = 0; seller < this.sellerCount; seller++) {
      const { prefix, city, state } = this.address(seller);
      const typed = [`${city} - ${state.toLowerCase()}`, `"${city}, brasil"`, `${prefix}000`][seller % 12];
      yield [this.id("seller", seller), prefix, typed ?? city, state].join(",");
    }
  }

  *products(): Iterable<string> {
    yield (
      "product_id,product_category_name,product_name_lenght,product_description_lenght," +
      "product_photos_qty,product_weight_g,product_length_cm,product_height_cm,product_width_cm"
    );
    const random = new Random(this.seed + this.batch);
    for (let product = 0; product < this.productCount; product++) {
      const [category] = CATEGORIES[popular(random, CATEGORIES.length)]!;
      const listing = [category, random.int(15, 63), random.int(40, 3000), random.int(1, 6)];
      const size = [random.int(2, 200) * 50, random.int(16, 80), random.int(2, 50), random.int(11, 60)];
      yield [
        this.id("product", product),
        product % 50 === 20 ? ",,," : listing,
        product % 500 === 33 ? ",,," : size,
      ].join(",");
    }
  }
}

export function translations(): string[] {
  const translated = CATEGORIES.filter(([, english]) => english).map((names) => names.join(","));
  return ["product_category_name,product_category_name_english", ...translated];
}
