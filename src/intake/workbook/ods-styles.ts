import { numberFormat, type NumberFormat } from "./number-formats";
import { isTrue, prefixed, type Attributes, type XmlListener } from "./xml";

/** A format of each kind, for the kinds whose details do not matter. */
const CODES: Record<string, string> = {
  "date-style": "yyyy-mm-dd",
  "time-style": "h:mm:ss",
  "percentage-style": "0%",
  "currency-style": "0.00",
};

const literal = (text: string): string => `"${text.replaceAll('"', "")}"`;

/** What an OpenDocument's styles say: which sheets are hidden, and each cell's number format, as Excel would spell it. */
export class OdsStyles implements XmlListener {
  private readonly codes = new Map<string, string>();
  private readonly styles = new Map<string, { data?: string; parent?: string; isHidden?: boolean }>();
  private readonly formats = new Map<string, NumberFormat>();
  private name = "";
  /** The pieces of the number style that is open. */
  private pieces?: string[];
  /** Its digit places, and the text between them. */
  private places: string[] = [];
  private position = 0;
  private words = "";

  open(tag: string, attributes: Attributes): void {
    const value = (name: string): string | undefined => prefixed(attributes, name);
    const size = (name: string): number => Math.min(Math.max(parseInt(value(name) ?? "", 10) || 0, 0), 99);
    this.words = "";
    if (tag === "style") {
      this.name = value("name") ?? "";
      this.styles.set(this.name, { data: value("data-style-name"), parent: value("parent-style-name") });
    } else if (tag === "table-properties" && !isTrue(value("display") ?? "true")) {
      this.styles.set(this.name, { isHidden: true });
    } else if (Object.hasOwn(CODES, tag)) {
      const isDuration = !isTrue(value("truncate-on-overflow") ?? "true");
      this.codes.set(value("name") ?? "", isDuration ? "[h]:mm:ss" : CODES[tag]!);
    } else if (tag === "number-style") {
      [this.name, this.pieces] = [value("name") ?? "", []];
    } else if (tag === "number") {
      const isPlain = size("decimal-places") > 0 || isTrue(value("grouping"));
      this.places = isPlain ? ["0.0"] : [..."#".padEnd(size("min-integer-digits") + 1, "0")];
    } else if (tag === "embedded-text") {
      this.position = size("position");
    }
  }

  text(text: string): void {
    if (this.pieces) this.words = (this.words + text).slice(0, 255);
  }

  close(tag: string): void {
    const { pieces, places, position } = this;
    if (!pieces) return;
    if (tag === "text") pieces.push(literal(this.words));
    if (tag === "number") pieces.push(places.join(""));
    if (tag === "embedded-text") {
      while (places.length <= position) places.unshift("#");
      places[places.length - 1 - position] += literal(this.words);
    }
    if (tag === "number-style") {
      this.codes.set(this.name, pieces.join(""));
      this.pieces = undefined;
    }
  }

  isHidden(style = ""): boolean {
    return this.styles.get(style)?.isHidden ?? false;
  }

  formatOf(name = ""): NumberFormat {
    if (!this.formats.has(name)) {
      let style = this.styles.get(name);
      for (let step = 0; step < 20 && style?.parent && !style.data; step++)
        style = this.styles.get(style.parent);
      this.formats.set(name, numberFormat(this.codes.get(style?.data ?? "")));
    }
    return this.formats.get(name)!;
  }
}
