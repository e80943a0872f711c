import type { Agent, IncomingMessage } from "node:http";
import { asHttpResponse, asUnreachable, readBody, TIMEOUT_MS, type Transport } from "./transport.js";

/** HTTP on the connections of `agent`, which alone decides whether they have TLS. */
export function nodeTransport(agent: () => Agent): Transport {
  const { request } = process.getBuiltinModule("node:http");

  return async (url, json) => {
    const { hostname, host: authority, port, protocol, pathname: path } = new URL(url);
    const server = { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || (protocol === "http:" ? 80 : 443)) };
    const headers = { host: authority, "content-type": "application/json" };
    const outgoing = request({ ...server, agent: agent(), method: json ? "POST" : "GET", path, headers });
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
