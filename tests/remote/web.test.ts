// Landings on the web, against servers on loopback. The mock of Kaggle answers the two calls of Kaggle's own client.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { ZipFile } from "yazl";
import { shopProject } from "../lake/shop";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

const stock = (units: number) => `item,units\nbolt,${units}\n`;
const UNITS = "select units from shop_gold.total";
const newMachine = () => vi.stubEnv("DECANT_CACHE", temporaryFolder());

beforeEach(() => {
  newMachine();
  for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, temporaryFolder());
  for (const name of ["API_TOKEN", "USERNAME", "KEY", "CONFIG_DIR"]) vi.stubEnv(`KAGGLE_${name}`, "");
});
afterEach(() => void vi.unstubAllEnvs());

async function serve(
  answer: (request: IncomingMessage, response: ServerResponse) => unknown,
): Promise<string> {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function everythingIn(folder: string): string {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return files.map((file) => readFileSync(join(file.parentPath, file.name), "latin1")).join();
}

test("a file is fetched again only when it changes, and its credentials go nowhere else", async () => {
  const house = new Lakehouse({}, shopProject());
  let [units, sent] = [5, 0];
  const heard = new Set<string>();
  const storage = await serve(({ headers }, response) => {
    heard.add(`storage: ${headers.authorization}`);
    if (headers["if-none-match"] === `"${units}"`) return response.writeHead(304).end();
    response.writeHead(200, { etag: `"${units}"`, "content-length": stock(units).length });
    if (++sent > 1) return response.end(stock(units));
    response.write("item,un", () => response.destroy());
  });
  const front = await serve(({ headers, url }, response) => {
    heard.add(`front: ${headers.authorization} ${url}`);
    response.writeHead(302, { location: `${storage}/blob` }).end();
  });
  const landing = `${front.replace("//", "//ann:pass-word@")}/stock.csv?sig=signed-secret`;

  const first = await house.run({ landing });
  expect([first.landing, await house.value(UNITS), sent]).toEqual([`${front}/stock.csv?…`, "5", 2]);
  newMachine();
  expect([(await house.run({ landing })).status, sent]).toEqual(["unchanged", 2]);
  units = 6;
  await house.run({ landing });
  expect([await house.value(UNITS), sent]).toEqual(["6", 3]);

  expect([...heard]).toEqual([
    `front: Basic ${btoa("ann:pass-word")} /stock.csv?sig=signed-secret`,
    "storage: undefined",
  ]);
  expect(everythingIn(house.lake) + everythingIn(process.env.DECANT_CACHE!)).not.toMatch(
    /pass-word|signed-secret/,
  );
  const { stderr } = await start(["run", house.project, "--lake", house.lake]).finished;
  expect(stderr).toContain("Give the whole address again with --landing.");
});

test("a sign-in page, a missing file and an address that is not encrypted each stop the run", async () => {
  const house = new Lakehouse({}, shopProject());
  const site = await serve(({ url }, response) =>
    response
      .writeHead(url === "/stock.csv" ? 200 : 404, { "content-type": "text/html" })
      .end("<p>Sign in</p>"),
  );
  const errorOf = async (landing: string) => (await house.attempt({ landing })).error?.message;
  expect(await errorOf(`${site}/stock.csv`)).toContain("is a web page");
  expect(await errorOf(`${site}/stock_2.csv`)).toContain("answered 404");
  const fetch = vi.spyOn(globalThis, "fetch").mockRejectedValue(new Error("Nothing may be asked."));
  onTestFinished(() => fetch.mockRestore());
  expect(await errorOf("http://files.invalid/stock.csv")).toContain("is not encrypted");
});

test("a Kaggle dataset is downloaded once for each version, with either form of credentials", async () => {
  const house = new Lakehouse({}, shopProject());
  let version = 1;
  const heard: string[] = [];
  const storage = await serve(async ({ headers, url = "", method }, response) => {
    heard.push(`${method} archive ${headers.authorization}`);
    const zip = new ZipFile();
    zip.addBuffer(Buffer.from(stock(Number(url.slice(1)) * 10)), "stock.csv");
    zip.end();
    response.end(await buffer(zip.outputStream));
  });
  const kaggle = await serve(async (request, response) => {
    const { ownerSlug, datasetSlug, datasetVersionNumber } = JSON.parse(await text(request));
    const call = request.url?.replace("/v1/datasets.DatasetApiService/", "");
    heard.push(`${request.method} ${call} ${request.headers.authorization}`);
    const json = (body: object) =>
      response.setHeader("content-type", "application/json").end(JSON.stringify(body));
    if (`${ownerSlug}/${datasetSlug}` !== "ann/shop")
      return json({ code: 403, message: "Permission denied" });
    if (call === "GetDataset") return json({ currentVersionNumber: version });
    response.writeHead(302, { location: `${storage}/${datasetVersionNumber}` }).end();
  });
  vi.stubEnv("KAGGLE_API_ENDPOINT", kaggle);
  const calls = (by: string) => [
    `POST GetDataset ${by}`,
    `POST DownloadDataset ${by}`,
    "GET archive undefined",
  ];

  vi.stubEnv(
    "KAGGLE_CONFIG_DIR",
    temporaryFolder({ "kaggle.json": '{ "username": "ann", "key": "made-up-key" }' }),
  );
  const { stderr } = await start(["run", house.project, "--lake", house.lake, "--landing", "kaggle:ann/shop"])
    .finished;
  expect(await house.value(UNITS), stderr).toBe("10");
  expect(heard.splice(0)).toEqual(calls(`Basic ${btoa("ann:made-up-key")}`));

  vi.stubEnv("KAGGLE_API_TOKEN", "made-up-token");
  newMachine();
  expect((await house.run({ landing: undefined })).status).toBe("unchanged");
  expect(heard.splice(0)).toEqual(["POST GetDataset Bearer made-up-token"]);
  version = 2;
  await house.run({ landing: undefined });
  expect([await house.value(UNITS), heard]).toEqual(["20", calls("Bearer made-up-token")]);
  expect((await house.attempt({ landing: "kaggle:ann/private" })).error?.message).toContain(
    "it answered 403",
  );
});
