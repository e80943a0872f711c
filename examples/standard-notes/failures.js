/** Less than the suite's own 45 seconds, after which it ends the run. */
const DEADLINE_MS = 35_000;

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
  let timer;
  return new Promise((resolve, reject) => {
    failCurrentOp = reject;
    timer = setTimeout(reject, DEADLINE_MS, new Error("The client did not finish."));
    work().then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}

/** The `error` of an adapter's answer. */
export function describeFailure(failure) {
  if (failure instanceof Refusal) return { code: "refused", reason: failure.reason, message: failure.message };
  return { code: "internal", message: String(failure?.message ?? failure) };
}
