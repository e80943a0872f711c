import { isMainThread, workerData } from "node:worker_threads";
import { ensure } from "../../dist/src/harness/base/outcomes.js";
import { plan } from "../../dist/src/harness/runs/plan.js";
import { servePlans } from "../../dist/src/harness/runs/threads.js";

const outOfCheese = () => {
  throw new Error("out of cheese");
};

const BEHAVIOURS = {
  "names its thread": () => (isMainThread ? "main" : "worker"),
  draws: ({ random }) => random.hex(8),
  fails: () => ensure(false, "It went wrong."),
  hangs: () => new Promise(() => {}),
  "crashes its thread": () => new Promise(() => setImmediate(outOfCheese)),
};

/** A plan of one check for each behaviour. */
export const threadPlans = (behaviours) =>
  behaviours.map((behaviour, index) =>
    plan({ checks: [{ id: `toy/${index}`, covers: ["RESET-3"], run: BEHAVIOURS[behaviour] }] }, async () =>
      behaviour === "cannot be opened"
        ? outOfCheese()
        : { target: "toy", concurrency: 1, contextFor: (scope) => scope, close: async () => {} },
    ),
  );

if (!isMainThread) servePlans(threadPlans(workerData));
