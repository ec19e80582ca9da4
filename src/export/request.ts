import type { Action } from "../compile/action";
import { readLake, type Reader } from "../inspect/reader";

/** An export that sends only what its destination lacks. */
export interface Request {
  lake: Parameters<typeof readLake>[0];
  choose(reader: Reader): string[];
  /** The project's, for their descriptions. */
  actions: Action[];
  /** Sends even the tables that have not changed. */
  fullRefresh?: boolean;
  /** Replaces tables that another lake exported. */
  takeOver?: boolean;
  signal?: AbortSignal;
  notice(message: string): void;
  warn(message: string): void;
}

export interface Destination {
  /** For messages, so with no password. */
  shown: string;
  deliver(request: Request): Promise<Delivered>;
}

export interface Delivered {
  runId: number;
  /** One that was up to date has no `rows`. */
  tables: { name: string; rows?: number }[];
}

/** Reads the request's lake. Its signal stops whatever query is under way. */
export function readRequested<T>(
  { lake, signal }: Request,
  work: (reader: Reader) => Promise<T>,
): Promise<T> {
  return readLake(lake, (reader) => {
    signal?.throwIfAborted();
    const interrupt = (): void => reader.duckDb.interrupt();
    signal?.addEventListener("abort", interrupt);
    return work(reader).finally(() => signal?.removeEventListener("abort", interrupt));
  });
}
