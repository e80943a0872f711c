import { Worker } from "node:worker_threads";
import type { Plan } from "../../../src/harness/runs/plan.js";
import { acrossThreads } from "../../../src/harness/runs/threads.js";
import type { AttackOptions } from "../../attack/cases/runs.js";
import { attackPlan } from "./attack-plan.js";
import { clientPlan } from "./client-plan.js";
import { referenceServerPlan } from "./server-plan.js";
import { srpPlan } from "./srp-plan.js";
import { systemPlan } from "./system-plan.js";
import { vectorsPlan } from "./vectors-plan.js";

/** Every suite, aimed at the embedded reference. */
export function referencePlans({ runs }: AttackOptions = {}): Plan[] {
  return [vectorsPlan(), referenceServerPlan(), clientPlan(), systemPlan(), attackPlan({ runs }), srpPlan()];
}

/** The same, on every core. */
export function selftestPlans({ runs }: AttackOptions): Plan[] {
  const start = () => new Worker(new URL("./worker.js", import.meta.url), { workerData: { runs } });
  return acrossThreads(referencePlans({ runs }), start);
}
