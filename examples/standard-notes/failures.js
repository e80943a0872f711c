import { watchRequests } from "./network.js";

/** Less than the suite's own 45 seconds, after which it ends the run. */
const DEADLINE_MS = 35_000;
/** Idle time is counted in ticks, so that a stretch, which blocks the timers, counts as one. */
const TICK_MS = 100;
const MOST_IDLE_TICKS = 40;

export class Refusal extends Error {
  constructor(message, reason) {
    super(message);
    this.reason = reason;
  }
}

let failCurrentOp;

function escaped(failure) {
  console.error("An exception escaped the client:", failure);
  failCurrentOp?.(failure);
}
process.on("unhandledRejection", escaped).on("uncaughtException", escaped);

/** Settles as `work` does, unless an exception escapes the client's promises first, or the client never finishes. */
export function guarded(work) {
  const deadline = Date.now() + DEADLINE_MS;
  const wasActive = watchRequests();
  let idleTicks = 0;
  let timer;
  return new Promise((resolve, reject) => {
    failCurrentOp = reject;
    timer = setInterval(() => {
      idleTicks = wasActive() ? 0 : idleTicks + 1;
      if (idleTicks > MOST_IDLE_TICKS || Date.now() > deadline) reject(new Error("The client did not finish."));
    }, TICK_MS);
    work().then(resolve, reject);
  }).finally(() => clearInterval(timer));
}

/** The `error` of an adapter's answer. */
export function describeFailure(failure) {
  if (failure instanceof Refusal) return { code: "refused", reason: failure.reason, message: failure.message };
  return { code: "internal", message: String(failure?.message ?? failure) };
}
