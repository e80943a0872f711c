import { AsyncLocalStorage } from "node:async_hooks";

const made = new Set<AsyncLocalStorage<unknown>>();

/** A value that follows one request through the server's parts. */
export function requestLocal<Value>(): AsyncLocalStorage<Value> {
  const storage = new AsyncLocalStorage<Value>();
  made.add(storage);
  return storage;
}

/** One that has been used slows every promise of its thread until this is called. It can be used again. */
export function releaseRequestLocals(): void {
  for (const storage of made) storage.disable();
}
