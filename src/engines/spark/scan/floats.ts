/**
 * Respells the text that Java makes of a floating-point number. Java writes 12345678.9 as 1.23456789E7;
 * DuckDB uses an exponent only below 1e-4 and from 1e16.
 */
export function respellFloat(java: string): string {
  const power = `CAST(substring_index(${java}, 'E', -1) AS INT)`;
  return `CASE
    WHEN NOT contains(${java}, 'E') THEN replace(lower(${java}), 'infinity', 'inf')
    WHEN ${power} BETWEEN -4 AND 15
      THEN regexp_replace(CAST(CAST(${java} AS DECIMAL(38, 21)) AS STRING), r'(\\.\\d+?)0*$', '$1')
    ELSE concat(regexp_replace(${java}, r'(\\.0)?E.*', ''), format_string('e%+03d', ${power})) END`;
}
