import type { SuitePlan } from "../../../src/harness/runs/plan.js";
import { type AttackOptions, DEFAULT_RUNS } from "../../attack/cases/runs.js";
import { attackPlanOn } from "../../attack/index.js";
import { referenceClients } from "../../reference/attack-clients.js";
import { type Alterations, withReferenceServer } from "../../reference/attack-plan.js";

/** The reference client against the reference server, with every hook. */
export function attackPlan({ runs = DEFAULT_RUNS.selftest, ...alter }: AttackOptions & Alterations = {}): SuitePlan {
  return attackPlanOn(() => withReferenceServer(referenceClients(alter.client), alter), runs);
}
