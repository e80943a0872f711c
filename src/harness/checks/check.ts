import type { SeededRandom } from "../base/seeded-random.js";

export interface CheckInfo {
  /** A stable path that starts with the suite's name. */
  readonly id: string;
  /** Requirement ids. A violation is of the first unless it names another. */
  readonly covers: readonly [string, ...string[]];
  /** General advice on how to meet the requirement. */
  readonly hint?: string;
  /** It disturbs the whole target, so it runs alone, after the others. */
  readonly exclusive?: boolean;
  /** It searches many cases, so a mutant meets it only if the other checks have left a fault uncaught. */
  readonly searches?: boolean;
}

export interface Check<Context> extends CheckInfo {
  /** Passes by returning, perhaps with a note such as the odds of a sample. Other outcomes are thrown: see outcomes.ts. */
  run(context: Context): Promise<unknown>;
}

export function check<Context>(id: string, info: Omit<CheckInfo, "id">, run: Check<Context>["run"]): Check<Context> {
  return { id, ...info, run };
}

/** One request and its answer, as shown with a failure. */
export interface Exchange {
  sent: string;
  received?: string;
  /** How many of the exchanges after it began before its answer came. */
  answeredAfter?: number;
  /** With a 5xx, what the server printed meanwhile, if the suite started it. */
  serverOutput?: string;
}

/** What the runner gives each check's context. */
export interface CheckScope {
  /** Depends on the run's seed and the check's id alone, so `--only` repeats it. */
  readonly random: SeededRandom;
  /** Aborts when the check has ended or the run is cut short. */
  readonly signal: AbortSignal;
  /** Adds to the trace. The answer can be filled in later. */
  record(sent: string): Exchange;
  /** Judges again after all other checks, for what must never happen and may happen late. */
  atEnd(assertion: () => void): void;
}
