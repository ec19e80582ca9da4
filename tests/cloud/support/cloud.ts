// Gives a test file its own proxy before each emulator, and each test a machine with an empty cache.
import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, beforeEach } from "vitest";
import { parseBucketAddress } from "../../../src/lake/address";
import { Bucket } from "../../../src/lake/bucket/bucket";
import { temporaryFolder } from "../../support/files";
import { BUCKET, type Cloud, environmentFor, type Ports } from "./emulators";
import { type Proxy, startProxy } from "./proxy";

export const CLOUDS: Cloud[] = ["s3", "az"];
export const PORTS: Ports = JSON.parse(process.env.DECANT_TEST_PORTS ?? "");
export const proxies = {} as Record<Cloud, Proxy>;

// Each cache tidies up when the process ends, and these tests have many.
process.setMaxListeners(0);

beforeAll(async () => {
  for (const cloud of CLOUDS) proxies[cloud] = await startProxy(PORTS[cloud]);
  Object.assign(process.env, environmentFor({ s3: proxies.s3.port, az: proxies.az.port }));
  newMachine();
});
beforeEach(() => {
  for (const cloud of CLOUDS) proxies[cloud].meddle = undefined;
  newMachine();
});
afterAll(() => CLOUDS.forEach((cloud) => proxies[cloud].close()));

/** Returns its cache, which is empty. The proxies' logs start again. */
export function newMachine(): string {
  for (const cloud of CLOUDS) proxies[cloud].log.length = 0;
  return (process.env.DECANT_CACHE = temporaryFolder());
}

export const newAddress = (cloud: Cloud, name = "lake") =>
  `${cloud}://${BUCKET}/${randomBytes(4).toString("hex")}/${name}`;
export const bucketAt = (address: string) => Bucket.open(parseBucketAddress(address));

export async function keysAt(address: string, prefix = ""): Promise<string[]> {
  return (await (await bucketAt(address)).list(prefix)).objects.map(({ key }) => key).sort();
}

/** The objects with such names that have been read since the last new machine. */
export function downloads(cloud: Cloud, names: RegExp): string[] {
  const paths = proxies[cloud].log.flatMap(({ method, url }) => (method === "GET" ? url.split("?")[0]! : []));
  return paths.filter((path) => names.test(path));
}
