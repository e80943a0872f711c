import type { ClientParts } from "../../src/client/parts.js";
import type { AdapterTransport } from "../../src/harness/adapters/process.js";
import type { SuitePlan } from "../../src/harness/runs/plan.js";
import type { ServerTarget } from "../../src/harness/targets/server-target.js";
import { METHODS, type Method } from "../../src/protocol/routes.js";
import { type AttackOptions, DEFAULT_RUNS } from "../attack/cases/runs.js";
import { type Clients, proxiedClients } from "../attack/driver/protocol/links.js";
import { ProtocolTarget } from "../attack/driver/protocol/target.js";
import { attackPlanOn } from "../attack/index.js";
import { referenceClients } from "./attack-clients.js";
import { openInMemory } from "./attack-server.js";
import { REFERENCE_NAME } from "./in-process.js";
import type { EmbeddedOptions } from "./server.js";

/** Where a mutant steps in. */
export interface Alterations {
  readonly server?: EmbeddedOptions["alter"];
  readonly client?: (parts: ClientParts) => unknown;
  /** Those that the server offers. Default: all. */
  readonly methods?: Method[];
}

/** A `token` client has TLS as far as its link, so the server behind that need not. */
export async function withReferenceServer(
  clients: Clients,
  { server: alter, methods = [...METHODS] }: Alterations = {},
): Promise<ProtocolTarget> {
  try {
    const server = await openInMemory(methods, alter);
    const close = () => clients.close().finally(() => server.close());
    return new ProtocolTarget({ name: REFERENCE_NAME, server, clients, plainDump: true, close });
  } catch (error) {
    await clients.close();
    throw error;
  }
}

/** The reference client against a given server, which the plan only borrows. */
export function attackServerPlan(
  borrow: () => Promise<ServerTarget>,
  { runs = DEFAULT_RUNS.server }: AttackOptions = {},
): SuitePlan {
  return attackPlanOn(async () => {
    const [server, clients] = [await borrow(), referenceClients()];
    return new ProtocolTarget({ name: server.deployment.url, server, clients, plainDump: false, close: clients.close });
  }, runs);
}

/** A given client adapter against the embedded reference server. */
export function attackClientPlan(
  connect: () => AdapterTransport,
  { runs = DEFAULT_RUNS.client, jobs = 1 }: AttackOptions & { readonly jobs?: number } = {},
): SuitePlan {
  return attackPlanOn(async () => withReferenceServer(await proxiedClients(connect, jobs)), runs);
}
