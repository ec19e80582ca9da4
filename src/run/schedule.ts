import type { Action } from "../compile/action";

/** Node gives native calls four threads, and each running statement holds one. */
const SIDE_BY_SIDE = 3;

/**
 * Runs each action once those before it that it depends on are done, a few at a time. An operation, or a model
 * that writes to other tables, runs alone. After a failure nothing new starts, and what is under way is waited for.
 */
export async function schedule(actions: Action[], work: (action: Action) => Promise<void>): Promise<void> {
  const waiting = new Set(actions);
  const unfinished = new Set(actions.map((action) => action.name));
  const running = new Map<Action, Promise<void>>();
  const errors: unknown[] = [];

  const canStart = (action: Action): boolean =>
    running.size < SIDE_BY_SIDE &&
    !action.dependencies.some((name) => unfinished.has(name)) &&
    (running.size === 0 ||
      [action, ...running.keys()].every((each) => each.kind !== "operation" && each.writes.length === 0));

  const start = async (action: Action): Promise<void> => {
    waiting.delete(action);
    await work(action).catch((error: unknown) => errors.push(error));
    unfinished.delete(action.name);
    running.delete(action);
  };

  while (running.size > 0 || (waiting.size > 0 && errors.length === 0)) {
    for (const action of errors.length === 0 ? waiting : []) {
      if (canStart(action)) running.set(action, start(action));
    }
    await Promise.race(running.values());
  }
  if (errors.length > 0) throw errors[0];
}
