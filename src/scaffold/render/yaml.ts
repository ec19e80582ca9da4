import { parse } from "yaml";

/** Text as a YAML value or key, also inside brackets. It has quotes only if it needs them. */
export function scalar(text: string): string {
  const isSimple = /^[\p{L}\p{N}$_][\p{L}\p{M}\p{N} _.()/$%*?&'+-]*$/u.test(text) && parse(text) === text;
  return isSimple ? text : JSON.stringify(text);
}

export const list = (items: string[]): string => `[${items.map(scalar).join(", ")}]`;
