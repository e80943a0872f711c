import { plan } from "../../../src/harness/runs/plan.js";
import { runPlans } from "../../../src/harness/runs/run.js";
import { openedOnce, together } from "../../../src/harness/runs/together.js";
import { attackSystemPlan } from "../../../suites/attack/system-plan.js";
import { openToy, type Toy as ToyItself } from "../../../suites/evidence/variants/toy/system.js";
import { systemSuite } from "../../../suites/system/index.js";

export interface Toy extends ToyItself {
  readonly only?: readonly string[];
  /** For the attack suite, which runs only if `only` names it. */
  readonly runs?: number;
  readonly seed?: string;
}

/** The toy cannot restart, and stretches next to nothing unless it is told to. */
const BEYOND_IT = ["system/life/data-survives-a-restart", "system/login/password-is-stretched"];

export async function judgeToy(toy: Toy) {
  const { only = ["system"], seed = "toy" } = toy;
  const open = openedOnce(() => openToy(toy));
  const skip = only.includes("system") ? BEYOND_IT : [];
  const both = together(plan(systemSuite, open), attackSystemPlan(open, toy));
  const { checks, verdict, findings } = await runPlans([both], { seed, only, skip });
  const withStatus = (...wanted: string[]) => checks.filter(({ status }) => wanted.includes(status));
  return {
    checks,
    findings,
    exitCode: verdict.exitCode,
    troubles: withStatus("failed", "warned", "error").map(({ id, status, message }) => ({ id, status, message })),
    /** Without `system/`, and sorted. */
    names: (status: string) =>
      withStatus(status)
        .map(({ id }) => id.replace("system/", ""))
        .sort(),
  };
}
