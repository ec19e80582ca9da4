import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { onTestFinished } from "vitest";
import { SPARK_URL } from "./spark";

/** A stretch of network in front of the shared server, on loopback, that a test can break. It may speak TLS. */
export async function openRelay(tls?: { key: Buffer; cert: Buffer }, port = 0) {
  const sockets = new Set<Socket>();
  const relay = (client: Socket) => {
    const spark = connect(Number(new URL(SPARK_URL).port), "127.0.0.1");
    for (const socket of [client, spark]) sockets.add(socket.on("error", () => undefined));
    client.pipe(spark).pipe(client);
  };
  const server = tls ? createTlsServer({ ...tls, ALPNProtocols: ["h2"] }, relay) : createServer(relay);
  await once(server.listen(port, "127.0.0.1"), "listening");

  const cut = () => sockets.forEach((socket) => socket.destroy());
  const close = () => {
    server.close();
    cut();
  };
  onTestFinished(close);
  return {
    port: (server.address() as AddressInfo).port,
    /** Ends the connections that are open. New ones work. */
    cut,
    /** Leaves those connections open, but lets nothing through. */
    freeze: () => sockets.forEach((socket) => socket.unpipe()),
    close,
  };
}
