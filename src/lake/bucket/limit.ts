export type Limit = <T>(work: () => Promise<T>) => Promise<T>;

/** Lets so many pieces of work run at once. The others wait their turn. */
export function limit(most: number): Limit {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (work) => {
    if (running < most) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}

/** Like Promise.all, but nothing is still under way when it throws, and nothing more is begun after a failure. */
export async function each<T>(
  items: Iterable<T>,
  work: (item: T) => Promise<unknown>,
  most = 32,
): Promise<void> {
  const queue = [...items].values();
  const failures: unknown[] = [];
  const drain = async (): Promise<void> => {
    for (const item of queue) {
      if (failures.length > 0) return;
      await work(item).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: most }, drain));
  if (failures.length > 0) throw failures[0];
}
