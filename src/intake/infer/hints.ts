// What a column's name suggests. A hint only chooses between readings that the values allow.

const hasWord = (words: string) => {
  const pattern = new RegExp(`(^|_)(${words})(_|$)`);
  return (name: string): boolean => pattern.test(name);
};

const ID_WORDS = "id|key|code|cod|codigo|no|nr|num|number|numero|ref|sku|uuid|guid";
const ID = new RegExp(
  `^(id|cod|codigo|sku|uuid|guid)(_|$)|(^|_)(${ID_WORDS})$|[a-z]{3}(id|key|code|number)$`,
);
const ENDS_LIKE_ID = /(^|_)(un|pre|in)?(paid|valid|void|liquid|fluid|solid|hybrid|rapid|grid|acid|turkey)$/;

/** Whether it names something: `order_id`, `customerid`, `cod_cliente`. */
export const isIdentifier = (name: string): boolean => ID.test(name) && !ENDS_LIKE_ID.test(name);

/** What an identifier identifies, without underscores: `orderline` for `order_line_id`, and nothing for `id`. */
export const entityOf = (name: string): string =>
  name.replace(new RegExp(`^(id|cod|codigo)_|_?(${ID_WORDS})$`), "").replaceAll("_", "");

/** Digits that are never added up, and that may start with a zero in the next file. */
export const isCode = hasWord(
  "zip|zipcode|postal|postalcode|postcode|cep|plz|postleitzahl|phone|telephone|telefone|telefon|telefono|fax|" +
    "ean|upc|gtin|isbn|barcode|iban|cpf|cnpj|ssn|siret|siren",
);

/** An amount that is whole in these files may have cents in the next. */
export const isAmount = (name: string): boolean =>
  hasWord(
    "(unit)?price|amount|cost|revenue|sales|fee|fine|tax|discount|freight|salary|balance|profit|preco|valor|custo",
  )(name) && !isIdentifier(name);

export const isMoment = (name: string): boolean =>
  /(^|_)(date|data|dt|fecha|datum|timestamp)(_|$)|(date|datum|_at|_on)$|^(day|created|updated|modified)$/.test(
    name,
  ) && !isIdentifier(name);

/** A row's number within its order or other parent. */
export const isSequence = hasWord("seq|sequence|sequential|line|linha|position|pos|item");

/** Whether an entity is the one that a table is named for: `order` for `erp_orders_export`, not for `order_items`. */
export function isNamedFor(table: string, entity: string): boolean {
  const words = table
    .split("_")
    .filter((word) => !/^(dataset|data|export|dump|list|table|master)$/.test(word));
  const singular = (word: string): string => word.replace(/ies$/, "y").replace(/e?s$|e$/, "");
  return words.some((_, from) => singular(words.slice(from).join("")) === singular(entity));
}
