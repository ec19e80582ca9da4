import { text } from "../sql/quote";
import { AMBIGUOUS_NUMBER, isNumeric } from "./cells";
import { reformattedSql } from "./date-format";
import type { Binding } from "./headers";
import type { Part } from "./reader";
import { fieldName } from "./staging";

/** A column's bronze text, from the fields of a scan. */
export function valueSql({ fields, column }: Binding, { scan, numbers }: Part): string {
  const markers = column?.missing?.map((marker) => `lower(${text(marker.trim())})`) ?? [];
  const values = fields.map((field) => {
    let value = fieldName(field);
    // Typed numbers are spelled here as numberText spells them in the converter.
    if (numbers?.get(field) === "float") value = `regexp_replace(${value}, ${text("\\.0$")}, '')`;
    if (numbers?.has(field) && isNumeric(column)) {
      const isAmbiguous = `regexp_extract(${value}, ${text(AMBIGUOUS_NUMBER.source)}, 0) <> ''`;
      value = `CASE WHEN ${isAmbiguous} THEN concat(${value}, '0') ELSE ${value} END`;
    }
    if (markers.length > 0) {
      value = `CASE WHEN lower(trim(${value})) NOT IN (${markers.join(", ")}) THEN ${value} END`;
    }
    if (column?.formats) value = reformattedSql(value, column.formats);
    return scan.format === "delimited" ? value : `nullif(${value}, '')`;
  });
  return values.length > 1 ? `coalesce(${values.join(", ")})` : (values[0] ?? "CAST(NULL AS STRING)");
}
