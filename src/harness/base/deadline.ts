import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 250;
/** So many more slices are granted while this process is too busy to end one on time. */
const MOST_EXTRA_SLICES = 4;

/** Resolves once all that is in this process's pipes and sockets now has been read. */
export async function pendingInputRead(): Promise<void> {
  // The first turn may be this one, whose reading is over.
  await nextTurn();
  await nextTurn();
}

/** Like `setTimeout`, but time in which this process was too busy to listen hardly counts. Gives a way to cancel. */
function afterListening(milliseconds: number, act: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const wait = (left: number, extraSlices: number): void => {
    const slice = Math.min(left, SLICE_MS);
    const due = performance.now() + slice;
    timer = setTimeout(() => {
      if (left > slice) wait(left - slice, extraSlices);
      else if (performance.now() - due > SLICE_MS / 4 && extraSlices > 0) wait(SLICE_MS, extraSlices - 1);
      else void pendingInputRead().then(() => timer && act());
    }, slice);
  };
  wait(milliseconds, MOST_EXTRA_SLICES);
  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}

/** Waits for `event`, but rejects with `late()` after `seconds`, and with the signal's reason when that aborts. */
export function withDeadline<Result>(
  event: Promise<Result>,
  { seconds, late, signal }: { seconds: number; late: () => Error; signal?: AbortSignal },
): Promise<Result> {
  return new Promise<Result>((resolve, reject) => {
    const fail = (reason: unknown) => {
      cancel();
      reject(reason);
    };
    const abort = () => fail(signal?.reason);
    const cancelTimer = afterListening(1000 * seconds, () => fail(late()));
    const cancel = () => {
      cancelTimer();
      signal?.removeEventListener("abort", abort);
    };
    event.then(resolve, reject).finally(cancel);
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort);
  });
}
