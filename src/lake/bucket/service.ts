/** One object, as a listing shows it. */
export interface Entry {
  key: string;
  size: number;
  etag: string;
  /** By the service's clock, in milliseconds since 1970. */
  modified: number;
}

export interface Page {
  objects: Entry[];
  /** In a shallow listing: the prefixes one level down, each with its slash. */
  folders: string[];
  /** A page may be short, or empty, and still not be the last. */
  next?: string;
}

/** Part of an object, from `start` up to but without `end`. With `etag`, the request fails if the object has changed. */
export interface Range {
  start: number;
  end: number;
  etag?: string;
}

/** An upload in parts. The object appears, whole, when it is completed. */
export interface Multipart {
  /** Parts count from 0, and may be sent in any order and more than once. */
  put(index: number, body: Buffer, signal: AbortSignal): Promise<void>;
  complete(signal: AbortSignal): Promise<void>;
  abort(signal: AbortSignal): Promise<void>;
}

/** What an SDK's error comes to. */
export interface Failure {
  kind:
    "absent" | "condition" | "no bucket" | "no credentials" | "denied" | "unsupported" | "passing" | "other";
  /** The service's own word for it, such as `AccessDenied`. */
  code: string;
}

/** The requests that S3 and Azure have in common. Each is tried once: bucket.ts decides what to repeat. */
export interface Service {
  /** How a user supplies credentials, as a sentence. */
  readonly credentialsHint: string;
  page(prefix: string, options: { shallow: boolean; token?: string }, signal: AbortSignal): Promise<Page>;
  get(key: string, range: Range | undefined, signal: AbortSignal): Promise<Buffer>;
  put(key: string, body: Buffer, options: { ifAbsent: boolean }, signal: AbortSignal): Promise<void>;
  multipart(key: string, signal: AbortSignal): Promise<Multipart>;
  copy?(from: string, to: string, signal: AbortSignal): Promise<void>;
  remove(key: string, signal: AbortSignal): Promise<void>;
  explain(error: unknown): Failure;
}

/** What HTTP's status says, where a service's own code says no more. */
export function kindOfStatus(status: number | undefined): Failure["kind"] {
  if (status === 404) return "absent";
  // Some stores that speak S3 answer a write's If-None-Match as they would a read's.
  if (status === 412 || status === 304) return "condition";
  if (status === 401 || status === 403) return "denied";
  if (status === 501) return "unsupported";
  return status === 408 || status === 429 || (status ?? 0) >= 500 ? "passing" : "other";
}
