import type { Plan } from "../../../src/harness/runs/plan.js";
import { ServerTarget } from "../../../src/harness/targets/server-target.js";
import { deployReference, type EmbeddedOptions } from "../../reference/server.js";
import { serverPlan } from "../../server/index.js";

/** The server suite, aimed at the reference or at a server that differs from it. Over TLS, it offers every method. */
export function referenceServerPlan(options: EmbeddedOptions = {}): Plan {
  return serverPlan(async () => ServerTarget.open(await deployReference({ tls: true, ...options })));
}
