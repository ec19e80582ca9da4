import type { Turn } from "../plan/order";

/** Node gives native calls four threads, and each running statement holds one. */
const SIDE_BY_SIDE = 3;

/**
 * Takes each turn once those that it waits for are done, a few at a time. After a failure nothing new starts, and what
 * is under way is waited for.
 */
export async function schedule(turns: Turn[], work: (turn: Turn) => Promise<void>): Promise<void> {
  const waiting = new Set(turns);
  const unfinished = new Set(turns.map(({ action }) => action.name));
  const running = new Map<Turn, Promise<void>>();
  const errors: unknown[] = [];

  const canStart = (turn: Turn): boolean =>
    running.size < SIDE_BY_SIDE &&
    ![...turn.waitsFor].some((name) => unfinished.has(name)) &&
    (running.size === 0 || [turn, ...running.keys()].every((each) => !each.runsAlone));

  const start = async (turn: Turn): Promise<void> => {
    waiting.delete(turn);
    await work(turn).catch((error: unknown) => errors.push(error));
    unfinished.delete(turn.action.name);
    running.delete(turn);
  };

  while (running.size > 0 || (waiting.size > 0 && errors.length === 0)) {
    for (const turn of errors.length === 0 ? waiting : []) {
      if (canStart(turn)) running.set(turn, start(turn));
    }
    await Promise.race(running.values());
  }
  if (errors.length > 0) throw errors[0];
}
