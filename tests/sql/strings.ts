const r = String.raw;

/** String literals, and what each says in BigQuery. */
export const STRINGS: [literal: string, value: string][] = [
  [`'''it's "so"'''`, `it's "so"`],
  [`'''two\nlines -- ;'''`, "two\nlines -- ;"],
  [`'''a''b'''`, "a''b"],
  [`"""it's"""`, "it's"],
  [`''''''`, ""],
  [r`'''\'a\tb\''''`, "'a\tb'"],
  [r`r'\d\n'`, r`\d\n`],
  [r`R"\d'"`, r`\d'`],
  [r`r'it\'s'`, r`it\'s`],
  [r`r'''\x41'a'''`, r`\x41'a`],
  [r`r"""\t"a"""`, r`\t"a`],
  [r`'\x41\X42\103\xe9'`, "ABCé"],
  ["'\\u00e9\\U0001F600'", "é😀"],
  [r`'\a\b\f\n\r\t\v\\\?\"\''`, "\x07\b\f\n\r\t\v\\?\"'"],
  ["'\\`'", "`"],
  [r`'a\000b'`, "a\0b"],
  [r`'\\x41'`, r`\x41`],
];
