import { Client, connectivityState, credentials, Metadata, type ChannelOptions } from "@grpc/grpc-js";
import type { Address } from "./address";
import { method, type ExecuteResponse, type MethodName, type Responses } from "./protocol";

function optionsFor({ loopback, maxMessageBytes, keepalive }: Address): ChannelOptions {
  return {
    "grpc.max_receive_message_length": maxMessageBytes,
    "grpc.max_send_message_length": maxMessageBytes,
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 1000,
    "grpc.use_local_subchannel_pool": 1,
    "grpc.service_config_disable_resolution": 1,
    // Loopback traffic may carry a token in clear, so it must never go by way of a proxy.
    "grpc.enable_http_proxy": loopback ? 0 : 1,
    ...(keepalive && {
      "grpc.keepalive_time_ms": keepalive.everyMs,
      "grpc.keepalive_timeout_ms": keepalive.timeoutMs,
      "grpc.keepalive_permit_without_calls": Number(keepalive.whenIdle),
    }),
  };
}

/** One gRPC connection to a Spark Connect server. Calls fail with gRPC's own errors. */
export class Channel {
  private readonly client: Client;
  private readonly headers = new Metadata();

  constructor(readonly address: Address) {
    const security = address.tls ? credentials.createSsl() : credentials.createInsecure();
    this.client = new Client(address.target, security, optionsFor(address));
    for (const [key, value] of Object.entries(address.headers)) this.headers.set(key, value);
  }

  async call<M extends MethodName>(name: M, request: object, signal: AbortSignal): Promise<Responses[M]> {
    signal.throwIfAborted();
    const { path, encode, decode } = method(name);
    return new Promise((resolve, reject) => {
      const cancel = () => call.cancel();
      const call = this.client.makeUnaryRequest(
        path,
        encode,
        decode,
        request,
        this.headers,
        (error, reply) => {
          signal.removeEventListener("abort", cancel);
          if (reply) resolve(reply);
          else reject(error);
        },
      );
      signal.addEventListener("abort", cancel);
    });
  }

  async *stream(
    name: "ExecutePlan" | "ReattachExecute",
    request: object,
    signal: AbortSignal,
  ): AsyncGenerator<ExecuteResponse> {
    signal.throwIfAborted();
    const { path, encode, decode } = method(name);
    const call = this.client.makeServerStreamRequest(path, encode, decode, request, this.headers);
    const cancel = () => call.cancel();
    signal.addEventListener("abort", cancel);
    try {
      yield* call;
    } finally {
      signal.removeEventListener("abort", cancel);
    }
  }

  isConnected(): boolean {
    return this.client.getChannel().getConnectivityState(false) === connectivityState.READY;
  }

  close(): void {
    this.client.close();
  }
}
