import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { ensure } from "../../src/harness/base/outcomes.js";
import { check } from "../../src/harness/checks/check.js";
import { runChecks } from "../../src/harness/checks/runner.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

test.each([true, false])("the context of a check is freed before the run ends (it passes: %s)", async (passes) => {
  const contexts = [];
  const contextFor = (scope) => {
    const context = { scope };
    scope.signal.addEventListener("abort", () => context);
    contexts.push(new WeakRef(context));
    return context;
  };
  const info = { covers: ["HTTP-1"] };
  const first = check("toy/first", info, async ({ scope }) => {
    scope.record("sent").received = "received";
    ensure(passes, "It fails.");
  });
  const second = check("toy/second", info, async () => {
    await nextTurn();
    collectGarbage();
    return contexts[0].deref() ? "kept" : "freed";
  });

  const results = await runChecks([first, second], { concurrency: 1, contextFor }, { seed: "1" });
  expect(results.map(({ status }) => status)).toEqual([passes ? "passed" : "failed", "passed"]);
  expect(results[1].message).toBe("freed");
});
