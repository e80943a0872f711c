import type { Agent } from "node:http";
import type { TLSSocket } from "node:tls";
import { ClientError } from "./errors.js";
import { nodeTransport } from "./node-transport.js";
import { TIMEOUT_MS, type Transport } from "./transport.js";

/** Less than any server allows: a request that crossed the server's close would be lost, and is not sent again. */
const IDLE_MS = 500;

type IsTrusted = (socket: TLSSocket) => boolean;

/** The options of the request that needs a connection. */
interface Destination {
  readonly host: string;
  readonly port: number;
  readonly headers: { readonly host: string };
}

/** Gives the socket only once `isTrusted` has accepted its peer, so nothing is written before that. See TOKEN-5. */
async function connectPinned({ host, port, headers }: Destination, isTrusted: IsTrusted): Promise<TLSSocket> {
  const { connect } = process.getBuiltinModule("node:tls");
  const { isIP } = process.getBuiltinModule("node:net");
  const socket = connect({ host, port, servername: isIP(host) ? undefined : host, rejectUnauthorized: false });
  const timer = setTimeout(() => socket.destroy(new Error("it timed out")), TIMEOUT_MS);
  try {
    await new Promise((resolve, reject) => socket.once("secureConnect", resolve).on("error", reject));
    if (!isTrusted(socket)) throw new ClientError("pin-mismatch", `The key of ${headers.host} matches no pin`);
    return socket.setNoDelay();
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** One client's TLS connections, each kept for a moment after its answer. An idle one lets the process end. */
class PinnedConnections {
  readonly #agent: Agent;
  readonly #idleSince = new WeakMap<object, number>();

  constructor(isTrusted: IsTrusted) {
    const { Agent } = process.getBuiltinModule("node:http");
    this.#agent = Object.assign(new Agent({ keepAlive: true, timeout: IDLE_MS }), {
      createConnection: (to: Destination, done: (error: unknown, socket?: TLSSocket) => void) =>
        void connectPinned(to, isTrusted).then((socket) => done(null, socket), done),
    });
    this.#agent.on("free", (socket) => this.#idleSince.set(socket, Date.now()));
  }

  /** Drops what has idled too long. The agent's own timer is late after a blocked thread or a suspended machine. */
  agent(): Agent {
    for (const socket of Object.values(this.#agent.freeSockets).flat()) {
      if (socket && Date.now() - (this.#idleSince.get(socket) ?? 0) >= IDLE_MS) socket.destroy();
    }
    return this.#agent;
  }
}

/** Writes only to connections that `isTrusted` has accepted, and shares them with no other transport. */
export function pinnedTransport(isTrusted: IsTrusted): Transport {
  // Node's modules are looked up at run time, so that a bundler never sees them.
  if (!globalThis.process?.getBuiltinModule) throw new ClientError("invalid-config", "A web page cannot pin: use SRP");
  const connections = new PinnedConnections(isTrusted);
  return nodeTransport(() => connections.agent());
}
