import type { Config } from "../../src/client/options.js";
import { ClientParts } from "../../src/client/parts.js";
import { asHttpResponse, asUnreachable, type Transport } from "../../src/client/transport.js";
import { Adapter } from "../../src/harness/adapters/adapter.js";
import type { ClientOps } from "../../src/harness/adapters/ops.js";
import type { WireExchange } from "../../src/harness/network/wire.js";
import type { ServerTarget } from "../../src/harness/targets/server-target.js";
import type { Clients } from "../attack/driver/protocol/links.js";
import { cachedStretch } from "../attack/driver/protocol/stretching.js";
import { CLIENT_DECLARATIONS, clientOps } from "./client-ops.js";
import { inProcessTransport } from "./in-process.js";

/** `token` refuses to start without one. Trust in the server is the business of `ServerTarget`. */
const UNUSED_PIN = "00".repeat(32);

/** Records as the proxy does, but as the client's transport, which saves a hop for each request. */
class Tap {
  /** Never contacted. */
  readonly url = "https://localhost";
  #exchanges: WireExchange[] = [];
  #fault?: unknown;

  constructor(
    readonly server: ServerTarget,
    readonly signal: AbortSignal,
  ) {}

  readonly transport: Transport = async (url, json) => {
    const path = url.slice(this.url.length);
    const request = { method: "POST", path, headers: {}, body: Buffer.from(json ?? "") } as const;
    try {
      const response = await this.server.send(request, this.signal);
      this.#exchanges.push({ request, response });
      return asHttpResponse(response);
    } catch (error) {
      this.#fault ??= error;
      throw asUnreachable(url, error);
    }
  };

  get exchanges(): readonly WireExchange[] {
    if (this.#fault) throw this.#fault;
    return this.#exchanges;
  }

  take(): readonly WireExchange[] {
    const taken = this.exchanges;
    this.#exchanges = [];
    return taken;
  }
}

/** The reference client in this process. `alter` is where a mutant steps in. */
export function referenceClients(alter?: (parts: ClientParts) => unknown): Clients {
  const partsFor = (config: Config, { transport }: Tap): ClientParts => {
    // A server never stretches, so it cannot tell that a record named `standard` was made at the cost of `test`.
    const stretch: Config["stretch"] = async (accountId, password, kdf) =>
      (await cachedStretch(accountId, password, config.floor === "test" ? "test" : kdf)).C;
    const parts = new ClientParts({ ...config, stretch }, transport);
    alter?.(parts);
    return parts;
  };
  return {
    declared: CLIENT_DECLARATIONS,
    async link(server, signal, tls) {
      const recorder = new Tap(server, signal);
      const ops = clientOps((config) => partsFor(config, recorder));
      const adapter = await Adapter.open<ClientOps>(inProcessTransport<ClientOps>(ops, CLIENT_DECLARATIONS));
      return { adapter, recorder, pins: tls ? [UNUSED_PIN] : undefined };
    },
    close: async () => {},
  };
}
