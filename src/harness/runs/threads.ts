import { availableParallelism } from "node:os";
import { parentPort, type Worker } from "node:worker_threads";
import { messageOf, TargetLost } from "../base/outcomes.js";
import type { CheckResult } from "../checks/results.js";
import type { RunOptions } from "../checks/runner.js";
import { among } from "../checks/selection.js";
import type { Plan, PlanRun } from "./plan.js";

type Order = { readonly plan: number; readonly ids: string[]; readonly seed: string } | { readonly abort: string };
type News =
  | { readonly started: string }
  | { readonly result: Pick<CheckResult, "status"> }
  | { readonly run: PlanRun }
  | { readonly fault: string };

/** Runs one plan at a time. */
type Lane = (plan: Plan, ...args: Parameters<Plan["run"]>) => Promise<PlanRun>;

function orderRun(worker: Worker, order: Order, { signal, onStart, onResult }: RunOptions): Promise<PlanRun> {
  const abort = () => worker.postMessage({ abort: messageOf(signal?.reason) } satisfies Order);
  signal?.addEventListener("abort", abort);
  worker.ref();
  let crash: (error: Error) => void;
  return new Promise<PlanRun>((resolve, reject) => {
    crash = reject;
    worker.on("error", crash).on("message", (news: News) => {
      if ("started" in news) onStart?.(news.started);
      else if ("result" in news) onResult?.(news.result);
      else if ("run" in news) resolve(news.run);
      else reject(new Error(news.fault));
    });
    worker.postMessage(order);
  }).finally(() => {
    signal?.removeEventListener("abort", abort);
    worker.off("error", crash).removeAllListeners("message").unref();
  });
}

/** Its thread starts with its first plan, and anew after a crash. */
function threadLane(plans: readonly Plan[], start: () => Worker): Lane {
  let worker: Worker | undefined;
  return (plan, selects, options) => {
    const ids = plan.checks.map(({ id }) => id).filter(selects);
    worker ??= start().on("error", () => {
      worker = undefined;
    });
    return orderRun(worker, { plan: plans.indexOf(plan), ids, seed: options.seed }, options);
  };
}

/**
 * The same plans, run side by side on this thread and on one more for each further core. They must share no target.
 * `start` gives a worker that makes the same list and hands it to `servePlans`.
 */
export function acrossThreads(plans: readonly Plan[], start: () => Worker, cores = availableParallelism()): Plan[] {
  const here: Lane = (plan, ...args) => plan.run(...args);
  const free = [here, ...Array.from({ length: cores - 1 }, () => threadLane(plans, start))];
  const waiting: ((lane: Lane) => void)[] = [];
  return plans.map((plan) => ({
    role: plan.role,
    checks: plan.checks,
    waitsForItsTurn: true,
    async run(selects, options) {
      const lane = free.shift() ?? (await new Promise<Lane>((resolve) => waiting.push(resolve)));
      try {
        options.signal?.throwIfAborted();
        return await lane(plan, selects, options);
      } finally {
        const next = waiting.shift();
        if (next) next(lane);
        else free.unshift(lane);
      }
    },
  }));
}

/** The worker's side of `acrossThreads`. */
export function servePlans(plans: readonly Plan[]): void {
  const interruption = new AbortController();
  const tell = (news: News) => parentPort?.postMessage(news);
  parentPort?.on("message", (order: Order) => {
    if ("abort" in order) return interruption.abort(new TargetLost(order.abort));
    plans[order.plan]
      ?.run(among(order.ids), {
        seed: order.seed,
        signal: interruption.signal,
        onStart: (started) => tell({ started }),
        onResult: ({ status }) => tell({ result: { status } }),
      })
      .then(
        (run) => tell({ run }),
        (error) => tell({ fault: messageOf(error) }),
      );
  });
}
