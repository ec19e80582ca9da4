/** Starts `work` unless it has been started under this key. A failure is forgotten, so that it can be tried again. */
export function once<T>(started: Map<string, Promise<T>>, key: string, work: () => Promise<T>): Promise<T> {
  let promise = started.get(key);
  if (!promise) {
    started.set(key, (promise = work()));
    promise.catch(() => started.delete(key));
  }
  return promise;
}
