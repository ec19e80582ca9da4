import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { TOKEN_VARIABLE } from "../../src/engines/spark/connect/address";
import { DecantError } from "../../src/errors";
import { openRelay } from "./support/relay";
import { describeOnSpark, openTestSpark, SPARK_URL } from "./support/spark";

// gRPC reads this variable as it loads. NODE_EXTRA_CA_CERTS does the same, but only as Node starts.
const TRUSTED = vi.hoisted(() => {
  const path = `${process.env.TMPDIR ?? "/tmp"}/decant-trusted-${process.pid}.pem`;
  return (process.env.GRPC_DEFAULT_SSL_ROOTS_FILE_PATH = path);
});

const SLOW = "SELECT n, java_method('java.lang.Thread', 'sleep', 1500L + n) AS nap FROM range(2) AS t(n)";

async function open(url: string) {
  const engine = await openTestSpark({ url });
  onTestFinished(() => engine.close());
  return engine;
}

async function failureOf(attempt: Promise<unknown>) {
  const error = await attempt.catch((error) => error);
  expect(error).toBeInstanceOf(DecantError);
  return `${error.message} ${error.nextStep}`;
}

describeOnSpark("a remote server", () => {
  let folder: string;
  let trusted: { key: Buffer; cert: Buffer };
  const certificate = (cert: string) => {
    const key = join(folder, "key.pem");
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=localhost";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
    return { key: readFileSync(key), cert: readFileSync(cert) };
  };
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "decant-tls-"));
    trusted = certificate(TRUSTED);
  });
  afterAll(() => [folder, TRUSTED].forEach((path) => rmSync(path, { recursive: true })));
  afterEach(() => void vi.unstubAllEnvs());

  test("is reached over TLS, with the token from the environment", async () => {
    const { port } = await openRelay(trusted);
    const engine = await open(`sc://localhost:${port}/;use_ssl=true`);
    expect(await engine.query("SELECT 1 AS n")).toEqual([{ n: "1" }]);
    expect(await failureOf(open(`sc://localhost:${port}`))).toContain("use_ssl=true");
  });

  test("is refused if its certificate is not trusted", async () => {
    const { port } = await openRelay(certificate(join(folder, "stranger.pem")));
    expect(await failureOf(open(`sc://localhost:${port}/;use_ssl=true`))).toMatch(
      /self.signed.*NODE_EXTRA_CA_CERTS/s,
    );
  });

  test("that wants another token says so, and the token is not shown", async () => {
    vi.stubEnv(TOKEN_VARIABLE, "wrong-secret");
    const message = await failureOf(open(SPARK_URL));
    expect(message).toMatch(`refused the token. Set ${TOKEN_VARIABLE}`);
    expect(message).not.toContain("wrong-secret");
    vi.stubEnv(TOKEN_VARIABLE, undefined);
    expect(await failureOf(open(SPARK_URL))).toContain("wants a token");
  });

  test("that is not there is named", async () => {
    const relay = await openRelay();
    relay.close();
    const message = await failureOf(open(`sc://127.0.0.1:${relay.port}`));
    expect(message).toMatch(
      `Cannot reach a Spark Connect server at 127.0.0.1:${relay.port}: connect ECONNREFUSED`,
    );
  });

  test.each(["cut", "freeze"] as const)(
    "finishes a statement after the connection is lost: %s",
    async (fault) => {
      const relay = await openRelay();
      const engine = await open(
        `sc://127.0.0.1:${relay.port}/;grpc_keepalive_time_ms=2000;grpc_keepalive_timeout_ms=2000`,
      );
      const rows = engine.query(SLOW);
      await sleep(700);
      relay[fault]();
      expect((await rows).map((row) => row.n)).toEqual(["0", "1"]);
    },
  );

  test("that stays away fails the statement", async () => {
    const relay = await openRelay();
    const engine = await open(`sc://127.0.0.1:${relay.port}`);
    const rows = engine.query(SLOW);
    await sleep(700);
    relay.close();
    expect(await failureOf(rows)).toContain("stopped answering");
  });

  test("that is yet to start is waited for, as long as the user says", async () => {
    const early = await openRelay();
    early.close();
    const url = `sc://127.0.0.1:${early.port}`;
    expect(await failureOf(openTestSpark({ url, waitMs: 300 }))).toContain("ECONNREFUSED");
    const opening = openTestSpark({ url, waitMs: 60_000 });
    await sleep(1000);
    await openRelay(undefined, early.port);
    const engine = await opening;
    expect(await engine.query("SELECT 1 AS n").finally(() => engine.close())).toEqual([{ n: "1" }]);
  });

  test("may send and take messages beyond gRPC's usual 4 MB, up to the size in the URL", async () => {
    const engine = await open(SPARK_URL);
    const [row] = await engine.query("SELECT repeat('x', 6000000) AS long");
    expect(row.long).toHaveLength(6_000_000);
    expect(await engine.query(`SELECT length('${row.long}') AS n`)).toEqual([{ n: "6000000" }]);
    const modest = await open(`${SPARK_URL}/;grpc_max_message_size=100000`);
    expect(await failureOf(modest.query("SELECT repeat('x', 200000) AS long"))).toContain("too large");
  });
});
