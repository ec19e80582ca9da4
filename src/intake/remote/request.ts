import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, DecantError, messageOf } from "../../errors";
import { withoutSecrets } from "../../secrets";

const MOST_REDIRECTS = 10;
const TRIES = 4;

export interface Asking {
  /** What to call the address in an error. */
  shown: string;
  authorization?: string;
  headers?: Record<string, string>;
  /** Makes it a POST. */
  json?: object;
}

/** A fault that may be gone at the next try. */
class Passing extends Error {}

/** Sends a request and hands the last answer to `read`. Both are repeated if the line or the server fails. */
export async function request<T>(
  url: URL,
  asking: Asking,
  read: (response: Response) => Promise<T>,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await read(await follow(url, asking));
    } catch (error) {
      // fetch reports every fault of the network as a TypeError with a cause.
      const cause = error instanceof TypeError ? error.cause : error instanceof Passing ? error : undefined;
      if (!cause) throw error;
      if (tries === TRIES) {
        throw new DecantError(
          `Could not download ${asking.shown}: ${withoutSecrets(messageOf(cause) || (codeOf(cause) ?? ""))}.`,
          "Check the address and the network, and try again.",
        );
      }
      await sleep(100 * 2 ** tries);
    }
  }
}

/** Credentials go no further than the first scheme, host and port, even if a later redirect leads back there. */
async function follow(first: URL, { shown, authorization, headers, json }: Asking): Promise<Response> {
  let [url, body] = [first, json && JSON.stringify(json)];
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    if (url.protocol !== "https:" && !(isLoopback(url) && isLoopback(first))) {
      throw new DecantError(
        `${shown} ${hops > 0 ? "leads to an address that is" : "is"} not encrypted, so anyone on the way could change the data.`,
        "Use an https:// address.",
      );
    }
    if (url.origin !== first.origin) authorization = undefined;
    const response = await fetch(url.origin + url.pathname + url.search, {
      method: body ? "POST" : "GET",
      body,
      redirect: "manual",
      headers: {
        "user-agent": "decant",
        "accept-encoding": "identity",
        ...(body && { "content-type": "application/json" }),
        ...(authorization && { authorization }),
        ...headers,
      },
    });
    const { status } = response;
    const location = [301, 302, 303, 307, 308].includes(status) && response.headers.get("location");
    if (!location && status !== 429 && status < 500) return response;
    await response.body?.cancel();
    if (!location || !URL.canParse(location, url.href)) throw new Passing(`the server answered ${status}`);
    url = new URL(location, url);
    if (status < 307) body = undefined;
  }
  throw new DecantError(`${shown} redirects more than ${MOST_REDIRECTS} times.`, "Check the address.");
}

function isLoopback({ protocol, hostname }: URL): boolean {
  return protocol === "http:" && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export function basic(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}
