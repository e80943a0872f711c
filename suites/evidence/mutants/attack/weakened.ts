import type { Alterations } from "../../../reference/attack-plan.js";
import { attackPlan } from "../../selftest/attack-plan.js";
import type { Mutant } from "../mutant.js";

/** Only each property's fixed histories are run, so no kill depends on the seed. */
export function weakened(name: string, breaks: Mutant["breaks"], fault: string, alterations: Alterations): Mutant {
  return { id: `attack/${name}`, fault, breaks, plan: () => attackPlan({ ...alterations, runs: 1 }) };
}
