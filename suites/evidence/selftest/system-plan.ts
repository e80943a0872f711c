import type { ClientOps } from "../../../src/harness/adapters/ops.js";
import { type Plan, plan } from "../../../src/harness/runs/plan.js";
import { CLIENT_DECLARATIONS, clientOps } from "../../reference/client-ops.js";
import { type Handlers, inProcessTransport } from "../../reference/in-process.js";
import { deployReference, type EmbeddedOptions } from "../../reference/server.js";
import { type SystemOptions, SystemTarget } from "../../system/driver/target.js";
import { systemSuite } from "../../system/index.js";

export interface EmbeddedSystem extends SystemOptions {
  readonly server?: EmbeddedOptions;
  readonly client?: () => Partial<Handlers<ClientOps>>;
}

/** The reference client with the reference server, either of which may be altered. */
export async function openReferenceSystem({ server, client = clientOps, ...options }: EmbeddedSystem = {}) {
  const connect = () => inProcessTransport<ClientOps>(client(), CLIENT_DECLARATIONS);
  return SystemTarget.open(await deployReference(server), connect, { kdf: "test", jobs: 8, ...options });
}

/** The system suite, aimed at the reference. */
export function systemPlan(system?: EmbeddedSystem): Plan {
  return plan(systemSuite, () => openReferenceSystem(system));
}
