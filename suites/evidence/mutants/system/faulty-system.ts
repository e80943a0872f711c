import { ClientParts } from "../../../../src/client/parts.js";
import type { Parts } from "../../../../src/server/parts.js";
import { clientOps } from "../../../reference/client-ops.js";
import { systemPlan } from "../../selftest/system-plan.js";
import type { Mutant } from "../mutant.js";

/** Where a fault sits. One that is a flaw of the design has a part on each side. */
export interface Fault {
  client?(parts: ClientParts): unknown;
  server?(parts: Parts): unknown;
  /** Under SRP, the client's check of M2 would hide the fault. */
  readonly token?: boolean;
}

export function faultySystem(name: string, breaks: Mutant["breaks"], fault: string, where: Fault): Mutant {
  const client = () =>
    clientOps((config) => {
      const parts = new ClientParts(config);
      where.client?.(parts);
      return parts;
    });
  const server = { alter: where.server, tls: where.token };
  // A fault may reach other accounts, so no two checks run at once.
  const plan = () => systemPlan({ client, server, jobs: 1, method: where.token ? "token" : undefined });
  return { id: `system/${name}`, fault, breaks, plan };
}
