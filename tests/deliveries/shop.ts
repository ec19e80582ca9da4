// A project of small sources. Each has files of `id,amount`, and a silver table that keeps one row per id.
import { projectWith } from "../support/files";

export const HEADER = "id,amount\n";

/** A file's text, from rows such as `1,10`. */
export const csv = (...rows: string[]): string => HEADER + rows.map((row) => `${row}\n`).join("");

export const COLUMNS = "columns: { id: text, amount: integer }";

export function bronzeModel(name: string, config = ""): string {
  return `config { type: "incremental", ${config} ...model("shop_bronze.${name}", { contract: "${name}.yaml" }) }
SELECT * FROM \${ref("shop_landing", "${name}")}`;
}

function silverModel(name: string): string {
  return `config {
  type: "incremental",
  ...model("shop_silver.${name}", { accountsFor: "shop_bronze.${name}", drop: { has_amount: "amount IS NOT NULL" } })
}
js {
  const bronze = ref("shop_bronze", "${name}");
  const ids = changes.slice(ctx, "id", [bronze]);
}
pre_operations { \${ids.clear} }
WITH typed AS (
  SELECT id, TRY_CAST(amount AS INT) AS amount, source_file, source_row FROM \${bronze} WHERE \${ids.has("id")}
)
SELECT *, \${dedupe.onePerKey(self(), { key: ["id"], content: ["amount"] })} AS _outcome FROM typed`;
}

/** A source that takes the files below a folder of its name, unless its settings have a pattern. */
export function contractOf(name: string, settings = ""): string {
  const pattern = settings.includes("pattern:") ? "" : `pattern: "${name}/**"\n`;
  return `${pattern}required: false\n${settings.includes("columns:") ? "" : `${COLUMNS}\n`}${settings}\n`;
}

/**
 * @param sources Each one's settings, as YAML.
 * @param bronzeOnly Those that need no silver table.
 */
export function shopWith(sources: Record<string, string>, bronzeOnly: string[] = []): string {
  const files = Object.entries(sources).flatMap(([name, settings]) => [
    [`definitions/shop/bronze/${name}.yaml`, contractOf(name, settings)],
    [`definitions/shop/bronze/${name}.sqlx`, bronzeModel(name)],
    ...(bronzeOnly.includes(name) ? [] : [[`definitions/shop/silver/${name}.sqlx`, silverModel(name)]]),
  ]);
  return projectWith(Object.fromEntries(files));
}
