import { setMaxListeners } from "node:events";
import { TargetLost } from "../base/outcomes.js";
import { SeededRandom } from "../base/seeded-random.js";
import type { Check, CheckInfo, CheckScope } from "./check.js";
import type { Finding } from "./findings.js";
import { type CheckResult, passedResult, thrownResult } from "./results.js";
import { Trace } from "./trace.js";

const WIND_DOWN_MS = 2000;

/** An open target. */
export interface Session<Context> {
  /** Names the target in reports. */
  readonly target: string;
  readonly concurrency: number;
  /** What the context holds for one check is to be released when `scope.signal` aborts. */
  contextFor(scope: CheckScope): Context | Promise<Context>;
  /** Called after the last check. */
  findings?(): readonly Finding[];
  close(): Promise<void>;
}

export interface RunOptions {
  readonly seed: string;
  /** Cuts the run short with a `TargetLost` as its reason. Finished results are kept. */
  readonly signal?: AbortSignal;
  /** For progress. A result can still change: see `atEnd`. */
  onStart?(id: string): void;
  onResult?(result: Pick<CheckResult, "status">): void;
}

/** Gives `work` a moment to wind down once the signal aborts, and then stops waiting for it. */
export function abandonedOnAbort<Result>(work: Result | Promise<Result>, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const abandon = () => {
      timer = setTimeout(reject, WIND_DOWN_MS, signal?.reason);
    };
    if (signal?.aborted) abandon();
    else signal?.addEventListener("abort", abandon);
    Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", abandon);
      });
  });
}

// These two are kept until the run ends. Made inside `runCheck`, each would keep its check's whole context alive.
const settled = (result: CheckResult) => (): CheckResult => result;

const pending =
  (check: CheckInfo, note: unknown, trace: Trace, lastAssertions: readonly (() => void)[]) => (): CheckResult => {
    try {
      for (const assertion of lastAssertions) assertion();
      return passedResult(check, note);
    } catch (error) {
      return thrownResult(check, error, trace.exchanges);
    }
  };

/** Runs one check, and gives a function that makes its last assertions and returns the result. */
async function runCheck<Context>(
  check: Check<Context>,
  session: Session<Context>,
  { seed, onStart, onResult }: RunOptions,
  run: AbortController,
): Promise<() => CheckResult> {
  const trace = new Trace();
  const lastAssertions: (() => void)[] = [];
  const ended = new AbortController();
  const end = () => ended.abort(run.signal.reason);
  setMaxListeners(0, ended.signal);
  run.signal.addEventListener("abort", end);
  const scope: CheckScope = {
    random: new SeededRandom(seed, check.id),
    signal: ended.signal,
    record: (sent) => trace.record(sent),
    atEnd: (assertion) => void lastAssertions.push(assertion),
  };
  try {
    run.signal.throwIfAborted();
    onStart?.(check.id);
    const steps = async () => check.run(await session.contextFor(scope));
    const note = await abandonedOnAbort(steps(), run.signal);
    onResult?.({ status: "passed" });
    return pending(check, note, trace, lastAssertions);
  } catch (error) {
    const result = thrownResult(check, run.signal.aborted ? run.signal.reason : error, trace.exchanges);
    if (error instanceof TargetLost) run.abort(error);
    onResult?.(result);
    return settled(result);
  } finally {
    run.signal.removeEventListener("abort", end);
    end();
  }
}

/** Gives one result for each check, in their order. */
export async function runChecks<Context>(
  checks: readonly Check<Context>[],
  session: Session<Context>,
  options: RunOptions,
): Promise<CheckResult[]> {
  const { signal } = options;
  const run = new AbortController();
  setMaxListeners(0, run.signal);
  const interrupt = () => run.abort(signal?.reason);
  if (signal?.aborted) interrupt();
  signal?.addEventListener("abort", interrupt);

  const finishers: (() => CheckResult)[] = [];
  const drain = async (exclusive: boolean, workers: number): Promise<void> => {
    // Searches fill the target's database, which makes each dump slower for the checks that share their turn.
    const isLate = ({ searches }: Check<Context>): number => Number(!exclusive && Boolean(searches));
    const queue = [...checks.entries()].sort(([, a], [, b]) => isLate(a) - isLate(b)).values();
    const work = async (): Promise<void> => {
      for (const [index, check] of queue) {
        if (Boolean(check.exclusive) === exclusive) finishers[index] = await runCheck(check, session, options, run);
      }
    };
    await Promise.all(Array.from({ length: workers }, work));
  };
  await drain(false, session.concurrency);
  await drain(true, 1);
  signal?.removeEventListener("abort", interrupt);
  return finishers.map((finish) => finish());
}
