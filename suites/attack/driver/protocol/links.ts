import type { Adapter, Declarations } from "../../../../src/harness/adapters/adapter.js";
import type { ClientOps } from "../../../../src/harness/adapters/ops.js";
import { AdapterPool } from "../../../../src/harness/adapters/pool.js";
import type { AdapterTransport } from "../../../../src/harness/adapters/process.js";
import { RecordingProxy } from "../../../../src/harness/network/recording-proxy.js";
import { makeTestCertificate } from "../../../../src/harness/network/test-certificate.js";
import type { Interceptor } from "../../../../src/harness/network/wire.js";
import { openedOnce } from "../../../../src/harness/runs/together.js";
import type { ServerTarget } from "../../../../src/harness/targets/server-target.js";
import { REQUIRED_OPS } from "../../../client/driver/device.js";

/** How the owners' devices of one check reach the server, and what they have sent. */
export interface Link {
  readonly adapter: Adapter<ClientOps>;
  readonly recorder: Pick<RecordingProxy, "url" | "exchanges" | "take">;
  readonly pins?: readonly string[];
  /** Settles when all ops that were started on it have ended. */
  opsEnded?: Promise<unknown>;
}

/** The client that takes the owners' steps. */
export interface Clients {
  readonly declared: Pick<Declarations, "methods" | "wraps">;
  /** The link lasts until `signal` aborts. A `token` client needs `tls`. */
  link(server: ServerTarget, signal: AbortSignal, tls: boolean): Promise<Link>;
  close(): Promise<void>;
}

/** A path as the server's routes have it. */
export const withoutBase = (path: string, url: string): string => path.slice(url.length - new URL(url).origin.length);

/** The server's own HTTP client waits out 429s, and notices a server that is lost. */
const through =
  (server: ServerTarget, signal: AbortSignal): Interceptor =>
  async ({ method, path, body }) => {
    const sent = method === "GET" ? ({ method } as const) : ({ method: "POST", body } as const);
    const response = await server.send({ ...sent, path: withoutBase(path, server.deployment.url) }, signal);
    const { "transfer-encoding": _framing, connection: _hop, "keep-alive": _idle, ...headers } = response.headers;
    return { ...response, headers };
  };

/** The processes of a client adapter, each link behind a recording proxy of its own. */
export async function proxiedClients(connect: () => AdapterTransport, processes: number): Promise<Clients> {
  const pool = await AdapterPool.open<ClientOps>(connect, processes, { requiredOps: REQUIRED_OPS });
  const sharedCertificate = openedOnce(() => makeTestCertificate());
  return {
    declared: pool.first.declared,
    async link(server, signal, tls) {
      const certificate = tls ? await sharedCertificate() : undefined;
      const intercept = through(server, signal);
      const recorder = await RecordingProxy.open(server.deployment.url, { intercept, certificate });
      if (signal.aborted) await recorder.close();
      else signal.addEventListener("abort", () => void recorder.close(), { once: true });
      return { adapter: pool.lease(signal), recorder, pins: certificate && [certificate.pin] };
    },
    close: () => pool.close(),
  };
}
