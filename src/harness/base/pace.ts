import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 10;
let sliceEnds = 0;

/** A long computation awaits this often, since requests are under way and an embedded server shares the thread. */
export async function pace(): Promise<void> {
  if (performance.now() < sliceEnds) return;
  await nextTurn();
  sliceEnds = performance.now() + SLICE_MS;
}
