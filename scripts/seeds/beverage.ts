import { join } from "node:path";
import { writeLines, type SeedOptions } from "./generator";
import { Random } from "./random";

const HEADER =
  "DATE\tCE_BRAND_FLVR\tBRAND_NM\tBtlr_Org_LVL_C_Desc\tCHNL_GROUP\tTRADE_CHNL_DESC\t" +
  "PKG_CAT\tPkg_Cat_Desc\tTSR_PCKG_NM\t$ Volume\tYEAR\tMONTH\tPERIOD";

const BRANDS = ["1010\t LIME", "1020\t PEACH", "1030\t GINGER", "1040\t CHERRY", "1050\t MANGO"];
const REGIONS = ["ATLANTIC", "DESERT", "GULF", "LAKES", "MOUNTAIN", "PACIFIC", "PRAIRIE"];
const PACKAGES = [
  "C12Z\t12Z CAN\t12Z CAN 24P",
  "C12Z\t12Z CAN\t12z CAN 12P S",
  "C12Z\t12Z CAN\t12Z CAN 6P",
  "B1LT\t1L BOTTLE\t1L PET 12P",
  "B1LT\t1L BOTTLE\t1L PET 12P *",
  "B2LT\t2L BOTTLE\t2L PET 8P",
  "G330\t330ML GLASS\t.33L GLS 24L",
];

/** Each channel: its name, trade group and kind of trade, then the sales file's group and any other spelling. */
const CHANNELS = [
  ["CORNER SHOP", "GROCERY", "MIX", "SMALL STORES", "01 - Corner Shop"],
  ["FOOD MARKET", "GROCERY", "MIX", "SUPERS", "FOOD  MARKET"],
  ["CASH + CARRY", "GROCERY", "MIX", "CLUBS", "CASH+CARRY"],
  ["OUTLET-MALL", "GROCERY", "MIX", "SUPERS", "3. OUTLET - MALL"],
  ["FUEL STATION", "SERVICES", "NON ALCOHOLIC", "ROADSIDE"],
  ["FACTORY / DEPOT", "SERVICES", "MIX", "WORKPLACE", "12_FACTORY/DEPOT"],
  ["PUB/TAVERN/INN", "ENTERTAINMENT", "ALCOHOLIC", "FOOD SERVICE", "TAVERN"],
  ["CINEMA", "ENTERTAINMENT", "NON ALCOHOLIC", "LEISURE"],
  ["SCHOOL/CAMPUS", "ACADEMIC", "NON ALCOHOLIC", "EDUCATION"],
  ["LIBRARY", "ACADEMIC", "NON ALCOHOLIC", "EDUCATION"],
  ["NAVAL BASE", "GOV & MILITARY", "MIX", "PUBLIC"],
  ["KIOSK", "OTHER", "MIX", "SMALL STORES"],
] as const;

const KEYS_PER_DAY = BRANDS.length * REGIONS.length * PACKAGES.length * CHANNELS.length;
/** It shares no factor with KEYS_PER_DAY, so stepping by it visits every key once. */
const KEY_STRIDE = 1013;
const FEWEST_DAYS = 90;
const DAY_MS = 86_400_000;
/** Batches start this far apart, which is more than 50 million rows span. */
const YEARS_PER_BATCH = 50;

export default function generate({ out, rows = 600, seed, batch }: SeedOptions): void {
  const suffix = batch === 0 ? "" : `_${String(batch).padStart(3, "0")}`;
  const firstDay = Date.UTC(2023 + batch * YEARS_PER_BATCH, 11, 1);
  writeLines(
    join(out, `sample_beverage_sales${suffix}.csv`),
    sales(rows, firstDay, new Random(seed + batch)),
    {
      encoding: "utf16le",
      bom: true,
      newline: "\r\n",
    },
  );
  if (batch > 0) return;
  const channels = CHANNELS.map((channel) => channel.slice(0, 3).join(","));
  writeLines(
    join(out, "sample_channel_group.csv"),
    ["TRADE_CHNL_DESC,TRADE_GROUP_DESC,TRADE_TYPE_DESC", ...channels],
    {
      bom: true,
      newline: "\r\n",
    },
  );
}

function* sales(rows: number, firstDay: number, random: Random): Iterable<string> {
  yield HEADER;
  const perDay = Math.min(KEYS_PER_DAY, Math.ceil(rows / FEWEST_DAYS));
  // Dirt thins out in a large file, as it would in an export that a machine wrote.
  const dirtEvery = Math.max(75, Math.floor(rows / 400));
  let [key, line] = [0, ""];
  for (let row = 0; row < rows; row++) {
    const dirt = row % dirtEvery === dirtEvery - 1 ? Math.floor(row / dirtEvery) % 4 : undefined;
    key = row % perDay === 0 ? random.int(0, KEYS_PER_DAY - 1) : (key + KEY_STRIDE) % KEYS_PER_DAY;
    const day = new Date(firstDay + Math.floor(row / perDay) * DAY_MS);
    // The first kind of dirt is the last line over again.
    if (dirt !== 0) line = sale(day, key, dirt, random);
    yield line;
  }
}

function sale(day: Date, key: number, dirt: number | undefined, random: Random): string {
  let rest = key;
  const next = <T>(choices: readonly T[]): T => {
    const choice = choices[rest % choices.length] as T;
    rest = Math.floor(rest / choices.length);
    return choice;
  };
  const [brand, region, pack, [name, , , group, spelling]] = [
    next(BRANDS),
    next(REGIONS),
    next(PACKAGES),
    next(CHANNELS),
  ];
  const [year, month] = [day.getUTCFullYear(), day.getUTCMonth() + 1];
  const channel = spelling && random.chance(0.1) ? spelling : name;
  const cents = random.chance(0.025) ? random.pick([0, -random.int(1, 9000)]) : random.int(100, 90_000);
  return [
    `${month}/${day.getUTCDate()}/${year}`,
    brand,
    region,
    group,
    dirt === 1 ? "FOOD TRUCK" : channel,
    pack,
    dirt === 2 ? "" : cents / 100,
    year,
    dirt === 3 ? (month % 12) + 1 : month,
    Math.ceil((day.getTime() - Date.UTC(year, 0, 0)) / DAY_MS / 28),
  ].join("\t");
}
