import { describe, type TestContext, test } from "vitest";
import { invalidArgument } from "../src/crypto/arguments/values.js";
import { cleanUp, ENDING_SIGNALS } from "../src/harness/base/at-exit.js";
import { UsageError } from "../src/harness/base/outcomes.js";
import type { CheckInfo } from "../src/harness/checks/check.js";
import { type CheckResult, reachedVerdict } from "../src/harness/checks/results.js";
import { type Filters, filterChecks } from "../src/harness/checks/selection.js";
import { isBarredSkip } from "../src/harness/checks/verdict.js";
import type { Plan } from "../src/harness/runs/plan.js";
import { freshSeed } from "../src/harness/runs/run.js";
import { resultLines } from "../src/report/result-text.js";

export interface TestOptions {
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  readonly seed?: string;
  readonly strict?: boolean;
}

/** The suites keep their own time limits. */
const NO_TIMEOUT = { timeout: 0 };

/** A signal ends vitest's worker with no `exit` event, and does not reach a target in a process group of its own. */
async function cleaningUpOnSignal<Result>(work: Promise<Result>): Promise<Result> {
  const end = (signal: NodeJS.Signals) => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.once(signal, end);
  try {
    return await work;
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, end);
  }
}

/** Runs the checks whose tests vitest is going to run, which are fewer under `vitest -t`. */
async function runSiblings(plan: Plan, { task }: TestContext, seed: string): Promise<Map<string, CheckResult>> {
  const wanted = new Set(task.suite?.tasks.filter(({ mode }) => mode === "run").map(({ name }) => name));
  const { results } = await cleaningUpOnSignal(plan.run((id) => wanted.has(id), { seed }));
  if (!results.some(reachedVerdict)) throw new Error(`No check reached a verdict. ${results[0]?.message}`);
  return new Map(results.map((result) => [result.id, result]));
}

function selectedChecks({ checks }: Plan, { only, skip }: TestOptions): Set<CheckInfo> {
  const filter = (name: string, filters: Filters) => {
    try {
      return filterChecks(checks, filters);
    } catch (error) {
      throw error instanceof UsageError ? invalidArgument(`options.${name}: ${error.message}`) : error;
    }
  };
  // By itself first, so that a fault is laid at the right option.
  filter("only", { only });
  return new Set(filter("skip", { only, skip }));
}

/** Declares a test for each check. They share one run, so that the target starts once. */
export function planAsTests(title: string, plan: Plan, options: TestOptions): void {
  const { seed = freshSeed(), strict = false } = options;
  const selected = selectedChecks(plan, options);
  let results: Promise<Map<string, CheckResult>> | undefined;

  async function judge(id: string, context: TestContext): Promise<void> {
    results ??= runSiblings(plan, context, seed);
    const result = (await results).get(id);
    if (!result) throw new Error(`${id} did not run.`);
    if (result.status === "passed") return;
    const text = resultLines([result], false, `Run it again with the option seed: ${JSON.stringify(seed)}`).join("\n");
    if (result.status === "warned") await context.annotate(text, "warning");
    else if (result.status === "skipped" && !isBarredSkip(result, strict)) context.skip(text);
    else throw new Error(text);
  }

  describe(title, () => {
    for (const check of plan.checks)
      test.runIf(selected.has(check))(check.id, NO_TIMEOUT, (context) => judge(check.id, context));
  });
}
