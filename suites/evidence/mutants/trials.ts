import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Trial } from "./trial.js";

export interface TrialOptions {
  readonly seed: string;
  readonly jobs: number;
  onStart?(id: string): void;
  onTrial?(trial: Trial): void;
}

/** One mutant at a time in each thread, so that no mutant's work makes another's answer late. */
export async function runTrials(ids: readonly string[], options: TrialOptions): Promise<Trial[]> {
  const start = () => new Worker(new URL("./worker.js", import.meta.url));
  const workers = Array.from({ length: Math.min(options.jobs, ids.length) }, start);
  const queue = ids.entries();
  const trials: Trial[] = [];
  const work = async (worker: Worker): Promise<void> => {
    for (const [index, id] of queue) {
      options.onStart?.(id);
      worker.postMessage({ id, seed: options.seed });
      const [trial]: Trial[] = await once(worker, "message").catch((cause) => {
        throw new Error(`The trial of ${id} broke: ${cause?.stack ?? cause}`);
      });
      trials[index] = trial as Trial;
      options.onTrial?.(trial as Trial);
    }
  };
  try {
    await Promise.all(workers.map(work));
    return trials;
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
