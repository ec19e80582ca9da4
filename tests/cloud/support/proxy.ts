// Stands between Decant and an emulator, to count requests and to make them go wrong.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, request } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";

export interface Exchange {
  method: string;
  /** Decoded, with its query. */
  url: string;
  headers: IncomingHttpHeaders;
  /** Delivers the request, and may be called again. */
  deliver(): Promise<Answer>;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** Returns the answer to give. With "drop" there is none, and with `isCut` it breaks off half way. */
export type Meddler = (exchange: Exchange) => Promise<(Answer & { isCut?: boolean }) | "drop">;

export interface Proxy {
  port: number;
  log: { method: string; url: string; sent: number; received: number }[];
  meddle?: Meddler;
  close(): void;
}

export async function startProxy(target: number): Promise<Proxy> {
  const server = createServer(async (incoming, outgoing) => {
    const sent = await buffer(incoming).catch(() => undefined);
    if (!sent) return;
    const { method = "", url: path = "", headers } = incoming;
    const deliver = async (): Promise<Answer> => {
      const forward = request({ host: "127.0.0.1", port: target, method, path, headers }).end(sent);
      const [answer] = (await once(forward, "response")) as [IncomingMessage];
      return { status: answer.statusCode ?? 0, headers: answer.headers, body: await buffer(answer) };
    };
    const entry = { method, url: decodeURIComponent(path), sent: sent.length, received: 0 };
    proxy.log.push(entry);
    const meddle: Meddler = proxy.meddle ?? deliver;
    const answer = await meddle({ ...entry, headers, deliver }).catch(() => "drop" as const);
    if (answer === "drop") return void incoming.socket.destroy();
    entry.received = answer.body.length;
    outgoing.writeHead(answer.status, answer.headers);
    if (!answer.isCut || answer.body.length < 2) return void outgoing.end(answer.body);
    outgoing.write(answer.body.subarray(0, answer.body.length >> 1), () => incoming.socket.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy: Proxy = {
    port: (server.address() as AddressInfo).port,
    log: [],
    close: () => server.close().closeAllConnections(),
  };
  return proxy;
}
