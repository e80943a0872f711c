import type { Plan } from "../../../src/harness/runs/plan.js";
import { inProcessTransport } from "../../reference/in-process.js";
import type { SrpHello, SrpOps } from "../../srp/driver/library.js";
import { srpLibraryPlan } from "../../srp/index.js";
import { clientHandlers, type SrpHandlers, serverHandlers } from "./srp-adapter.js";

/** The SRP library suite, aimed at these handlers or at the reference. */
export function srpPlan(
  handlers: () => SrpHandlers = () => ({ ...clientHandlers(), ...serverHandlers() }),
  hello: SrpHello = {},
): Plan {
  return srpLibraryPlan(() => inProcessTransport<SrpOps>(handlers(), { ...hello }));
}
