// A PostgreSQL of one's own, on loopback, in a temporary folder. The benchmark uses it too.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const DEBIAN = "/usr/lib/postgresql";
const debian = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];

/** The folder of PostgreSQL's programs, if it is installed. */
export const PROGRAMS = [
  ...debian.map((version) => join(DEBIAN, version, "bin")),
  ...(process.env.PATH ?? "").split(delimiter),
].find((folder) => existsSync(join(folder, "initdb")));

export const PASSWORD = "s3cr:t/w@rd?";

export interface Server {
  port: number;
  /** With `tls`, it holds server.crt, which is made out to localhost. */
  folder: string;
  stop(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** Its superuser is `admin`. With `durable`, it writes to disk as a real one does. */
export async function startServer({ durable = false, tls = false } = {}): Promise<Server> {
  if (!PROGRAMS) throw new Error("PostgreSQL is missing. On Debian: apt-get install postgresql");
  const folder = mkdtempSync(join(tmpdir(), "decant-postgres-"));
  // PostgreSQL will not run as root.
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  const user = process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
  writeFileSync(join(folder, "password"), PASSWORD);
  for (const path of user ? [folder, join(folder, "password")] : []) chownSync(path, user!.uid, user!.gid);
  const options = { ...user, cwd: folder, env: { PATH: process.env.PATH } };
  const run = (program: string, words: string) =>
    execFileSync(program, words.split(" "), { ...options, stdio: "pipe" });
  run(join(PROGRAMS, "initdb"), "-D data -U admin -A scram-sha-256 --pwfile password -E UTF8 --no-locale -N");
  if (tls) run("openssl", "req -x509 -nodes -subj /CN=localhost -keyout server.key -out server.crt");

  const port = await freePort();
  const settings = [
    ...["listen_addresses=127.0.0.1", `port=${port}`, "unix_socket_directories=", `fsync=${durable}`],
    ...(tls ? ["ssl=on", "ssl_cert_file=../server.crt", "ssl_key_file=../server.key"] : []),
  ];
  const server = spawn(
    join(PROGRAMS, "postgres"),
    ["-D", "data", ...settings.flatMap((each) => ["-c", each])],
    {
      ...options,
      stdio: ["ignore", "ignore", "pipe"],
    },
  );
  let log = "";
  server.stderr.on("data", (text) => (log = (log + text).slice(-2000)));
  const [ended, kill] = [once(server, "close"), () => void server.kill("SIGQUIT")];
  process.once("exit", kill);
  while (spawnSync(join(PROGRAMS, "pg_isready"), ["-h", "127.0.0.1", "-p", String(port)]).status !== 0) {
    if (server.exitCode !== null) throw new Error(`PostgreSQL did not start.\n${log}`);
    await sleep(50);
  }
  return {
    port,
    folder,
    async stop() {
      kill();
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
