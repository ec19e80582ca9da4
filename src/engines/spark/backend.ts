import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { DecantError } from "../../errors";
import { SqlError } from "../engine";
import { parseAddress, TOKEN_VARIABLE } from "./connect/address";
import { Channel } from "./connect/channel";
import { Session } from "./connect/session";
import type { SparkFiles } from "./files";
import { read } from "./relations";
import { startServer, type Server } from "./server";
import { PROFILES, type Profile } from "./settings";
import { Workspace } from "./workspace";

export interface BackendOptions {
  /** `sc://host:port`. Without it, a server is started on this machine. */
  url?: string;
  /** For a server on this machine. */
  memoryLimit?: string;
  scratch: string;
  files: SparkFiles;
  /** How long to wait for the server to start, or to answer again. */
  waitMs?: number;
}

/** A server drops a session after an idle hour, and one session may wait that long on another's statement. */
const HEARTBEAT_MS = 5 * 60_000;

/** The server that an engine uses, and its sessions there. */
export class Backend {
  private readonly stop = new AbortController();
  private readonly sessions = new Set<Session>();
  private readonly shared = new Map<Profile, Promise<Workspace>>();
  private readonly heartbeat = setInterval(
    () => this.sessions.forEach((each) => each.touch()),
    HEARTBEAT_MS,
  ).unref();
  private interrupting?: Promise<unknown>;

  private constructor(
    private readonly channel: Channel,
    private readonly waitMs: number | undefined,
    private readonly server?: Server,
  ) {
    setMaxListeners(0, this.stop.signal);
    void server?.ended.then((complaint) => {
      const message = `The local Spark server stopped${complaint ? `. Its last error: ${complaint}` : "."}`;
      this.stop.abort(
        new DecantError(message, "If the machine ran out of memory, set a lower memory limit. Run again."),
      );
    });
  }

  static async open({ url, memoryLimit, scratch, files, waitMs }: BackendOptions): Promise<Backend> {
    if (url === undefined) {
      const server = await startServer({ scratch, memoryLimit, waitMs });
      return new Backend(new Channel(parseAddress(server.url, server.token)), waitMs, server);
    }
    const backend = new Backend(new Channel(parseAddress(url, process.env[TOKEN_VARIABLE])), waitMs);
    try {
      await backend.checkVersion();
      await backend.checkStorage(scratch, files);
      return backend;
    } catch (error) {
      await backend.close();
      throw error;
    }
  }

  /** The workspace that all statements of one profile share. */
  workspace(profile: Profile): Promise<Workspace> {
    const workspace = this.shared.get(profile) ?? this.openWorkspace(profile);
    this.shared.set(profile, workspace);
    return workspace;
  }

  /** Runs `work` in a workspace that ends with it. */
  async apart<T>(profile: Profile, work: (workspace: Workspace) => Promise<T>): Promise<T> {
    const workspace = await this.openWorkspace(profile);
    try {
      return await work(workspace);
    } finally {
      this.sessions.delete(workspace.session);
      await workspace.session.release();
    }
  }

  interrupt(): void {
    this.stop.abort(new SqlError("Interrupted."));
    this.interrupting ??= Promise.all([...this.sessions].map((session) => session.interrupt()));
  }

  async close(): Promise<void> {
    this.stop.abort(new SqlError("The engine is closed."));
    clearInterval(this.heartbeat);
    if (!this.server) {
      await this.interrupting;
      await Promise.all([...this.sessions].map((session) => session.release()));
    }
    this.sessions.clear();
    this.channel.close();
    await this.server?.stop();
  }

  private async openWorkspace(profile: Profile): Promise<Workspace> {
    const session = await Session.open(this.channel, PROFILES[profile], this.stop.signal, this.waitMs);
    this.sessions.add(session);
    return new Workspace(session, profile === "small");
  }

  private async checkVersion(): Promise<void> {
    const version = await (await this.workspace("small")).session.version();
    if (parseInt(version) >= 4) return;
    throw new DecantError(
      `The server at ${this.channel.address.target} runs Spark ${version}.`,
      "Point --spark-url at Spark 4.0 or later.",
    );
  }

  /** A server with a disk of its own would write there, and report success. */
  private async checkStorage(scratch: string, files: SparkFiles): Promise<void> {
    const probe = join(scratch, `probe-${randomUUID()}.txt`);
    await mkdir(scratch, { recursive: true });
    await writeFile(probe, "probe");
    const shared = await files.share(probe);
    try {
      await (await this.workspace("small")).session.fields(read("text", [shared]));
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      throw new DecantError(
        `The Spark server at ${this.channel.address.target} cannot read ${dirname(shared)}: ${error.message}`,
        files.advice,
      );
    } finally {
      await rm(probe, { force: true });
    }
  }
}
