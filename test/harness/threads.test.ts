import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { TargetLost } from "../../dist/src/harness/base/outcomes.js";
import { runPlans } from "../../dist/src/harness/runs/run.js";
import { acrossThreads } from "../../dist/src/harness/runs/threads.js";
import { threadPlans } from "../support/thread-plans.js";

function run(behaviours, options = {}) {
  const start = () => new Worker(new URL("../support/thread-plans.js", import.meta.url), { workerData: behaviours });
  return runPlans(acrossThreads(threadPlans(behaviours), start, 2), { seed: "5eed", ...options });
}

const outcomes = ({ checks }) => checks.map(({ status, message }) => `${status}: ${message}`);

test("a result from another thread keeps its place, its status and its seed", async () => {
  const statuses = [];
  const report = await run(["names its thread", "names its thread", "fails"], {
    onResult: ({ status }) => statuses.push(status),
  });
  expect(outcomes(report)).toEqual(["passed: main", "passed: worker", "failed: It went wrong."]);
  expect(statuses.toSorted()).toEqual(["failed", "passed", "passed"]);

  const drawn = await run(["draws", "draws"]);
  expect(outcomes(drawn)).toEqual(outcomes(await runPlans(threadPlans(["draws", "draws"]), { seed: "5eed" })));
});

test.each(["cannot be opened", "crashes its thread"])("a plan that %s costs only its own checks", async (behaviour) => {
  const report = await run(["draws", behaviour, "draws"]);
  expect(report.checks.map(({ status }) => status)).toEqual(["passed", "error", "passed"]);
  expect(report.checks[1].message).toContain("out of cheese");
});

test("an interruption reaches every thread, and the plans that wait for one", async () => {
  const interruption = new AbortController();
  const onStart = (id) => id === "toy/1" && interruption.abort(new TargetLost("Stop."));
  const report = await run(["hangs", "hangs", "draws"], { signal: interruption.signal, onStart });
  expect(outcomes(report)).toEqual(Array(3).fill("error: Stop."));
});
