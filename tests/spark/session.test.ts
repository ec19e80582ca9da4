// What a real server cannot be made to do on cue, a scripted one on loopback does here.
import { once } from "node:events";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { Server, ServerCredentials, status } from "@grpc/grpc-js";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { expect, onTestFinished, test, vi } from "vitest";
import { method, type MethodName } from "../../src/engines/spark/connect/protocol";
import { openTestSpark } from "./support/spark";

const batch = (n: number) => ({
  responseId: `r${n}`,
  batch: { arrow: tableToIPC(tableFromArrays({ n: Int32Array.of(n) })) },
});
const COMPLETE = { responseId: "last", complete: {} };

/** Each answer is a list of messages, which may end in a gRPC failure. */
type Script = Partial<Record<MethodName, (request) => object[]>>;

const USUAL: Required<Script> = {
  Config: () => [{ serverSessionId: "theirs" }],
  AnalyzePlan: () => [{ version: { text: "4.0.1" }, schema: { type: { struct: {} } } }],
  ExecutePlan: () => [COMPLETE],
  ReattachExecute: () => [COMPLETE],
  ReleaseExecute: () => [{}],
  Interrupt: () => [{}],
  ReleaseSession: () => [{}],
};

async function scripted(script: Script, parameters = "") {
  const server = new Server();
  const calls: { name: string; request; headers: object }[] = [];
  for (const [name, answer] of Object.entries({ ...USUAL, ...script })) {
    const { path, request, response } = method(name as MethodName);
    const handle = (call) => {
      calls.push({ name, request: call.request, headers: call.metadata.getMap() });
      for (const message of answer(call.request)) {
        if ("code" in message) return call.emit("error", message);
        call.write(message);
      }
      call.end();
    };
    const encode = (message: object) => Buffer.from(response.encode(response.fromObject(message)).finish());
    server.register(path, handle, encode, (bytes) => request.decode(bytes), "serverStream");
  }
  const port = await promisify(server.bindAsync.bind(server))(
    "127.0.0.1:0",
    ServerCredentials.createInsecure(),
  );
  onTestFinished(() => server.forceShutdown());
  const engine = await openTestSpark({ url: `sc://127.0.0.1:${port}/;token=test-secret${parameters}` });
  onTestFinished(() => engine.close());
  return {
    engine,
    calls,
    requests: (name: MethodName) => calls.filter((call) => call.name === name).map((call) => call.request),
  };
}

test("a statement that outlasts its stream is followed to the end, and runs once", async () => {
  const { engine, requests } = await scripted({
    ExecutePlan: () => [batch(1)],
    ReattachExecute: ({ lastResponseId }) =>
      lastResponseId === "r1" ? [batch(2), { code: status.UNAVAILABLE }] : [batch(3), COMPLETE],
  });
  expect(await engine.query("SELECT n")).toEqual([{ n: "1" }, { n: "2" }, { n: "3" }]);
  expect(requests("ReattachExecute").map((request) => request.lastResponseId)).toEqual(["r1", "r2"]);
  expect(requests("ExecutePlan")).toHaveLength(1);
  await vi.waitFor(
    () =>
      expect(requests("ReleaseExecute")).toMatchObject([
        { operationId: requests("ExecutePlan")[0].operationId },
      ]),
    10_000,
  );
});

test("a statement that never arrived is sent again", async () => {
  const answers = [[{ code: status.UNAVAILABLE }], [batch(1), COMPLETE]];
  const { engine } = await scripted({
    ExecutePlan: () => answers.shift()!,
    ReattachExecute: () => [
      { code: status.INTERNAL, details: "[INVALID_HANDLE.OPERATION_NOT_FOUND] Unknown." },
    ],
  });
  expect(await engine.query("SELECT n")).toEqual([{ n: "1" }]);
});

test("a server that was restarted fails the statement, and half a result is never returned", async () => {
  const { engine } = await scripted({
    ExecutePlan: () => [batch(1), { code: status.UNAVAILABLE }],
    ReattachExecute: () => [
      { code: status.INTERNAL, details: "[INVALID_HANDLE.SESSION_NOT_FOUND] Unknown." },
    ],
  });
  await expect(engine.query("SELECT n")).rejects.toThrow("was restarted");
});

test("every session is interrupted when asked, and released at the end", async () => {
  const { engine, requests } = await scripted({});
  const sessions = (name: MethodName) =>
    requests(name)
      .map((request) => request.sessionId)
      .sort();
  await engine.session(async (apart) => {
    await apart.query("SELECT 1");
    engine.interrupt();
  });
  await engine.close();
  expect(sessions("Config")).toHaveLength(2);
  expect(sessions("Interrupt")).toEqual(sessions("Config"));
  expect(sessions("ReleaseSession")).toEqual(sessions("Config"));
});

test("a session that waits on a long statement is kept from expiring", async () => {
  vi.useFakeTimers({ toFake: ["setInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  const { requests } = await scripted({});
  const before = requests("AnalyzePlan").length;
  vi.advanceTimersByTime(30 * 60_000);
  await expect.poll(() => requests("AnalyzePlan").length, { timeout: 10_000 }).toBeGreaterThan(before);
});

test("a port that takes the connection and says nothing is given up", async () => {
  const mute = createServer((socket) => socket.on("error", () => undefined).resume());
  await once(mute.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void mute.close());
  await expect(openTestSpark({ url: `sc://127.0.0.1:${mute.address().port}` })).rejects.toThrow(
    "no answer in 10 s",
  );
});

test("each call carries the token, the user and a gateway's parameters", async () => {
  const { engine, calls } = await scripted({}, ";user_id=ana;x-pool=7");
  await engine.query("SELECT 1");
  await engine.close();
  expect(calls.length).toBeGreaterThan(3);
  for (const call of calls) {
    expect(call).toMatchObject({
      headers: { authorization: "Bearer test-secret", "x-pool": "7" },
      request: { user: { id: "ana" } },
    });
  }
});

test("a token that a gateway quotes back is not shown", async () => {
  const { engine } = await scripted({
    ExecutePlan: () => [{ code: status.UNKNOWN, details: "Bad Bearer test-secret" }],
  });
  await expect(engine.query("SELECT 1")).rejects.toThrow("Bad Bearer <token>");
});

test("a server that is too old, is not Spark or cannot see the lake is refused before any work", async () => {
  await expect(scripted({ AnalyzePlan: () => [{ version: { text: "3.5.1" } }] })).rejects.toThrow(
    "runs Spark 3.5.1",
  );
  await expect(scripted({ Config: () => [{ code: status.UNIMPLEMENTED }] })).rejects.toThrow(
    "does not speak Spark Connect",
  );
  const blind = (request) =>
    request.version ? USUAL.AnalyzePlan(request) : [{ code: status.INTERNAL, details: "[PATH_NOT_FOUND]" }];
  await expect(scripted({ AnalyzePlan: blind })).rejects.toMatchObject({
    nextStep: expect.stringContaining("every Spark node mounts"),
  });
});
