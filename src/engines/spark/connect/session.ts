import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Channel } from "./channel";
import { errorIdOf, explain, isDisconnection, isGrpcError, unreachable } from "./failure";
import type { MethodName, Plan, Relation, Responses, SparkField } from "./protocol";

/** How long a server may stay out of reach before the run gives it up, unless the user says. */
const PATIENCE_MS = 10_000;
const RETRY_MS = 200;
const FAREWELL_MS = 2000;

/** A session on the server, with its own settings, temporary views and variables. */
export class Session {
  private readonly sessionId = randomUUID();
  /** The server's own id for it. Sending it back makes a restarted server refuse, not start afresh. */
  private serverSessionId?: string;

  /** Once `stop` is aborted, calls fail with its reason. */
  private constructor(
    private readonly channel: Channel,
    private readonly stop: AbortSignal,
    private readonly waitMs?: number,
  ) {}

  /** With `waitMs`, it also waits for a server that is yet to start. */
  static async open(
    channel: Channel,
    settings: Record<string, string>,
    stop: AbortSignal,
    waitMs?: number,
  ): Promise<Session> {
    const session = new Session(channel, stop, waitMs);
    const patience = waitMs ?? PATIENCE_MS;
    const greeting = session.call("Config", { operation: { set: { pairs: settings } } });
    // A host that drops packets would otherwise be waited on for minutes.
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      const giveUp = () => reject(unreachable(channel.address, `no answer in ${patience / 1000} s`));
      timer = setTimeout(() => channel.isConnected() || giveUp(), patience + (waitMs ? 2 * RETRY_MS : 0));
    });
    const reply = await Promise.race([greeting, silence]).finally(() => clearTimeout(timer));
    session.serverSessionId = reply.serverSessionId;
    return session;
  }

  async version(): Promise<string> {
    return (await this.call("AnalyzePlan", { version: {} })).version.text;
  }

  async fields(root: Relation): Promise<SparkField[]> {
    const { schema } = await this.call("AnalyzePlan", { schema: { plan: { root } } }, root.sql?.query);
    return schema.type.struct?.fields ?? [];
  }

  /**
   * Runs a plan, exactly once, and returns its Arrow batches. The server ends a stream every two minutes
   * and a network may end one at any time; the statement runs on, and a new stream takes up where that left off.
   */
  async execute(plan: Plan): Promise<Uint8Array[]> {
    const operation = this.request({ operationId: randomUUID() });
    const batches: Uint8Array[] = [];
    let lastResponseId: string | undefined;
    let sent = false;

    const follow = async (heard: () => void): Promise<boolean> => {
      const options = [{ reattach: { allowed: true } }];
      const stream = sent
        ? this.channel.stream("ReattachExecute", { ...operation, lastResponseId }, this.stop)
        : this.channel.stream("ExecutePlan", { ...operation, plan, options }, this.stop);
      sent = true;
      let complete = false;
      try {
        for await (const response of stream) {
          heard();
          lastResponseId = response.responseId;
          if (response.batch) batches.push(response.batch.arrow);
          complete ||= Boolean(response.complete);
        }
      } catch (error) {
        const neverArrived =
          !lastResponseId && isGrpcError(error) && /OPERATION_NOT_FOUND/.test(error.details);
        if (neverArrived) sent = false;
        else if (!complete) throw error;
      }
      return complete;
    };

    try {
      while (!(await this.persevere(follow, sqlOf(plan))));
      return batches;
    } finally {
      // The server holds a statement's responses until told that they have arrived.
      if (!this.stop.aborted) void this.notify("ReleaseExecute", { ...operation, all: {} });
    }
  }

  /** Tells the server that the session is still in use. */
  touch(): void {
    void this.notify("AnalyzePlan", this.request({ version: {} }));
  }

  /** Cancelling a stream only detaches it. This ends the jobs. */
  interrupt(): Promise<void> {
    return this.notify("Interrupt", this.request({ scope: "ALL" }));
  }

  release(): Promise<void> {
    return this.notify("ReleaseSession", this.request({}));
  }

  private request(fields: object): object {
    const { userId, userAgent } = this.channel.address;
    const { sessionId, serverSessionId } = this;
    return { sessionId, serverSessionId, user: { id: userId }, client: userAgent, ...fields };
  }

  private call<M extends MethodName>(name: M, fields: object, sql?: string): Promise<Responses[M]> {
    return this.persevere(() => this.channel.call(name, this.request(fields), this.stop), sql);
  }

  /** A call whose failure changes nothing: the server expires what it is not told to release. */
  private async notify(name: MethodName, request: object): Promise<void> {
    await this.channel.call(name, request, AbortSignal.timeout(FAREWELL_MS)).catch(() => undefined);
  }

  /** Repeats an attempt while the server is out of reach. The attempt calls `heard` at each sign of life. */
  private async persevere<T>(attempt: (heard: () => void) => Promise<T>, sql?: string): Promise<T> {
    const answered = this.serverSessionId !== undefined;
    let lostAt: number | undefined;
    for (;;) {
      try {
        return await attempt(() => (lostAt = undefined));
      } catch (error) {
        this.stop.throwIfAborted();
        lostAt ??= Date.now();
        const patience = this.waitMs ?? (answered ? PATIENCE_MS : 0);
        const hopeful = isDisconnection(error) && Date.now() - lostAt < patience;
        if (!hopeful) throw explain(error, this.channel.address, answered, await this.chainOf(error), sql);
        await sleep(RETRY_MS);
      }
    }
  }

  /** The messages of an error and its causes, if the server has kept them. */
  private async chainOf(error: unknown): Promise<string[]> {
    const errorId = errorIdOf(error);
    if (!errorId) return [];
    const asked = this.channel.call(
      "FetchErrorDetails",
      this.request({ errorId }),
      AbortSignal.timeout(FAREWELL_MS),
    );
    return asked.then(
      ({ errors }) => errors.map(({ message }) => message),
      () => [],
    );
  }
}

/** The SQL that a plan runs, below any steps that the runner has put on top. */
function sqlOf(plan: Plan): string | undefined {
  const inner = (relation: Relation | undefined): string | undefined =>
    relation &&
    (relation.sql?.query ?? inner((relation.project ?? relation.filter ?? relation.repartition)?.input));
  if ("root" in plan) return inner(plan.root);
  return inner("write" in plan.command ? plan.command.write.input : plan.command.createView.input);
}
