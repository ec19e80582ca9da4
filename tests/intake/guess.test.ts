import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { likelyEncoding } from "../../src/intake/text/guess";
import { temporaryFolder } from "../support/files";

// A business export is mostly digits, with the same few words on every line.
it.each([
  ["windows-1252", "März €"],
  ["windows-1252", "Österreich – Köln 12 m² £"],
  ["windows-1252", "Crème Genève l’été €"],
  ["windows-1252", "København Århus Næstved"],
  ["windows-1252", "Città Forlì Caffè €"],
  ["windows-1252", "España Cádiz Muñoz €"],
  ["cp850", "Müller Köln März Straße"],
  ["windows-1250", "Łódź Kraków Wrocław Gdańsk zł"],
  ["windows-1250", "Plzeň Dvořák Čermák Kč"],
  ["windows-1254", "İstanbul Yılmaz Şahin Eskişehir"],
  ["windows-1251", "Москва Иванов Оплачено"],
  ["shift_jis", "東京都 田中さん りんご"],
])("a file in %s with %s is read rightly in the code page suggested", async (encoding, words) => {
  const text = Array.from(
    { length: 30 },
    (_, row) => `R${row};${words.replace(/ (?!m²)/g, ";")};1.2${row},50\n`,
  ).join("");
  const bytes = iconv.encode(text, encoding);
  const likely = await likelyEncoding(join(temporaryFolder({ "a.csv": bytes }), "a.csv"));
  expect(iconv.decode(bytes, likely!), likely).toBe(text);
});
