// SeaweedFS for S3 and Azurite for Azure, on loopback, with made-up keys and no telemetry.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { HOME } from "../../../src/home";

export const TOOLS = join(HOME, ".tools");
export const WEED = join(TOOLS, "seaweedfs", "bin", "weed");
export const AZURITE = join(TOOLS, "azurite", "node_modules", "azurite", "dist", "src", "blob", "main.js");
export const HADOOP_JARS = join(TOOLS, "hadoop");

export const BUCKET = "decant";
export const S3_KEYS = { id: "made-up-key-id", secret: "made-up-s3-secret" };
export const AZURE_KEYS = { account: "madeup", key: btoa("made-up-azure-secret") };

export type Cloud = "s3" | "az";
export type Ports = Record<Cloud, number>;

/** All that the SDKs need, so that neither looks anywhere else for credentials or a region. */
export function environmentFor({ s3, az }: Ports): Record<string, string> {
  return {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${s3}`,
    AWS_ENDPOINT_URL_S3: `http://127.0.0.1:${s3}`,
    AWS_ACCESS_KEY_ID: S3_KEYS.id,
    AWS_SECRET_ACCESS_KEY: S3_KEYS.secret,
    AWS_SESSION_TOKEN: "",
    AWS_PROFILE: "",
    AWS_REGION: "us-east-1",
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
    AZURE_STORAGE_CONNECTION_STRING:
      `DefaultEndpointsProtocol=http;AccountName=${AZURE_KEYS.account};AccountKey=${AZURE_KEYS.key};` +
      `BlobEndpoint=http://127.0.0.1:${az}/${AZURE_KEYS.account};`,
  };
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

async function untilItWorks(attempt: () => Promise<unknown>): Promise<void> {
  for (const deadline = Date.now() + 120_000; ; await sleep(250)) {
    try {
      return void (await attempt());
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Starts both, each with an empty bucket, and points this process's environment at them. */
export async function startEmulators(): Promise<{ ports: Ports; stop(): Promise<void> }> {
  if (!existsSync(WEED) || !existsSync(AZURITE)) throw new Error("Run `npm run setup:cloud` first.");
  const folder = mkdtempSync(join(tmpdir(), "decant-cloud-"));
  const credentials = [{ accessKey: S3_KEYS.id, secretKey: S3_KEYS.secret }];
  const identities = [
    { name: "decant", credentials, actions: ["Admin", "Read", "List", "Tagging", "Write"] },
  ];
  writeFileSync(join(folder, "s3.json"), JSON.stringify({ identities }));

  const [az = 0, s3 = 0, ...inner] = await freePorts(9);
  const named = [
    "s3.port.grpc",
    ...["master", "volume", "filer"].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]),
  ];
  const weed = [
    ...["server", `-dir=${folder}`, "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false"],
    ...["-master.volumeSizeLimitMB=2000", "-volume.max=100", "-volume.preStopSeconds=0"],
    ...["-s3", `-s3.config=${join(folder, "s3.json")}`, `-s3.port=${s3}`, "-s3.port.iceberg=0"],
    ...named.map((flag, index) => `-${flag}=${inner[index]}`),
  ];
  const azurite = [AZURITE, "--blobHost", "127.0.0.1", "--blobPort", String(az), "--location", folder];
  const servers = [
    spawn(WEED, weed, { cwd: folder, stdio: "ignore" }),
    spawn(process.execPath, [...azurite, "--silent", "--disableTelemetry", "--skipApiVersionCheck"], {
      cwd: folder,
      stdio: "ignore",
      env: { ...process.env, AZURITE_ACCOUNTS: `${AZURE_KEYS.account}:${AZURE_KEYS.key}` },
    }),
  ];
  const ended = servers.map((server) => once(server, "exit"));
  const kill = (): void => servers.forEach((server) => server.kill("SIGKILL"));
  process.once("exit", kill);
  const stop = async (): Promise<void> => {
    kill();
    await Promise.all(ended);
    rmSync(folder, { recursive: true, force: true });
  };

  try {
    const env = Object.assign(process.env, environmentFor({ s3, az }));
    const client = new (await import("@aws-sdk/client-s3")).S3({ forcePathStyle: true, maxAttempts: 1 });
    const { ContainerClient } = await import("@azure/storage-blob");
    const container = new ContainerClient(env.AZURE_STORAGE_CONNECTION_STRING!, BUCKET, {
      retryOptions: { maxTries: 1 },
    });
    await untilItWorks(() => container.createIfNotExists());
    await untilItWorks(() => client.createBucket({ Bucket: BUCKET }));
    await untilItWorks(() => client.putObject({ Bucket: BUCKET, Key: "ready", Body: "ready" }));
    return { ports: { s3, az }, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
