import type { Contract } from "../contract";
import type { Layout } from "../table/layout";
import type { DelimitedRecord } from "./records";

/** A line of words, such as "End of report", where a row would have fields. */
export function isFooter({ cells, text }: DelimitedRecord): boolean {
  return cells.length === 1 && /\p{L}{2}.* \S/u.test(text.slice(0, 200));
}

/** Gives a record with too few or too many fields the usual number, if its contract says how. */
export class RaggedRows {
  /** Where a repeated header has put each of the first header's fields. */
  order?: number[];

  constructor(
    private readonly contract: Contract,
    private readonly layout: Layout,
    private readonly delimiter: string,
  ) {}

  mended(record: DelimitedRecord): string[] | undefined {
    const surplus = record.cells.length - this.layout.usualWidth;
    if (surplus < 0) return this.padded(record, -surplus);
    const inProse = this.contract.extraFields === "*";
    return inProse ? this.joinedAtSpaces(record.cells, surplus) : this.joined(record.cells, surplus);
  }

  private padded(record: DelimitedRecord, lack: number): string[] | undefined {
    if (this.contract.shortRows !== "pad" || (isFooter(record) && this.layout.width > 2)) return undefined;
    return [...record.cells, ...Array<string>(lack).fill("")];
  }

  private joined(cells: string[], surplus: number): string[] | undefined {
    const { layout, order } = this;
    const [field] = layout.bindings.find(({ name }) => name === this.contract.extraFields)?.fields ?? [];
    if (field === undefined || field >= layout.width || surplus === 0) return undefined;
    const start = order?.[field] ?? field;
    const end = start + surplus + 1;
    const joined = [
      ...cells.slice(0, start),
      cells.slice(start, end).join(this.delimiter),
      ...cells.slice(end),
    ];
    return this.ifInPlace(joined);
  }

  /** In prose a space follows a comma, as in "24, place Kléber". Such commas must account for the surplus exactly. */
  private joinedAtSpaces(cells: string[], surplus: number): string[] | undefined {
    const joined: string[] = [];
    for (const cell of cells) {
      if (joined.at(-1) && /^ \S/.test(cell)) joined[joined.length - 1] += this.delimiter + cell;
      else joined.push(cell);
    }
    return surplus > 0 && joined.length === this.layout.usualWidth ? this.ifInPlace(joined) : undefined;
  }

  /** If the stray delimiter was in another column, the values between the two are now out of place. */
  private ifInPlace(joined: string[]): string[] | undefined {
    const { layout, order } = this;
    const inOrder = order ? order.map((each) => joined[each] ?? "") : joined;
    return layout.resemblesData(inOrder) === false ? undefined : joined;
  }
}
