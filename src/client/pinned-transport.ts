import type { IncomingMessage } from "node:http";
import { ClientError } from "./errors.js";
import { type IsTrusted, PinnedConnections } from "./pinned-connections.js";
import { asHttpResponse, asUnreachable, readBody, TIMEOUT_MS, type Transport } from "./transport.js";

/** Writes only to connections that `isTrusted` has accepted, and shares them with no other transport. */
export function pinnedTransport(isTrusted: IsTrusted): Transport {
  // Node's modules are looked up at run time, so that a bundler never sees them.
  if (!globalThis.process?.getBuiltinModule) throw new ClientError("invalid-config", "A web page cannot pin: use SRP");
  const { request } = process.getBuiltinModule("node:http");
  const connections = new PinnedConnections(isTrusted);

  return async (url, json) => {
    const { hostname, host: authority, port, pathname: path } = new URL(url);
    const server = { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || 443) };
    const headers = { host: authority, "content-type": "application/json" };
    const outgoing = request({ ...server, agent: connections.agent(), method: json ? "POST" : "GET", path, headers });
    const timer = setTimeout(() => outgoing.destroy(new Error("it timed out")), TIMEOUT_MS);
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        // After a 101, Node closes the request with neither a response nor an error.
        outgoing.on("close", () => reject(new Error("the connection was closed")));
        outgoing.on("response", resolve).on("error", reject).end(json);
      });
      const body = await readBody(response);
      return asHttpResponse({ status: response.statusCode ?? 0, headers: response.headers, body });
    } catch (error) {
      outgoing.destroy();
      throw asUnreachable(url, error);
    } finally {
      clearTimeout(timer);
    }
  };
}
