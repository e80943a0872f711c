import { plan } from "../../../../src/harness/runs/plan.js";
import { systemSuite } from "../../../system/index.js";
import { FULL_TOY, openToy, type Toy } from "../../variants/toy/system.js";
import type { Mutant } from "../mutant.js";

export interface ToyMutant extends Mutant {
  readonly toy: Toy;
}

/** For what the reference has not, or hides in its sealed channel: items on the server, a named cost, a recovery key. */
export function faultyToy(name: string, breaks: Mutant["breaks"], fault: string, where: Toy): ToyMutant {
  const toy = { ...FULL_TOY, ...where };
  return {
    id: `system/${name}`,
    fault,
    breaks,
    toy,
    plan: () => plan(systemSuite, () => openToy({ ...toy, jobs: 1 })),
  };
}
