import { Readable } from "node:stream";
import type { TLSSocket } from "node:tls";
import { Agent, buildConnector, request } from "undici";
import { ClientError } from "../../../../src/client/errors.js";
import type { ClientParts } from "../../../../src/client/parts.js";
import { asHttpResponse, asUnreachable, readBody, type Transport } from "../../../../src/client/transport.js";

const HEADERS = { "content-type": "Application/JSON; charset=UTF-8", accept: "*/*", "x-client": "variant" };

const unchecked = buildConnector({ rejectUnauthorized: false, maxCachedSessions: 0 });

function pinning(parts: ClientParts): buildConnector.connector {
  return (options, done) =>
    unchecked(options, (error, socket) => {
      if (error) return done(error, null);
      if (parts.isPinned(socket as TLSSocket)) return done(null, socket);
      socket.destroy();
      done(new ClientError("pin-mismatch", "The server's key matches no pin"), null);
    });
}

/** A device's own connections, which stay open. Each body is sent in two chunks. */
export function keptConnections(parts: ClientParts): Transport {
  const dispatcher = new Agent(parts.config.pins.length > 0 ? { connect: pinning(parts) } : {});
  return async (url, json) => {
    const chunks = json && Readable.from([json.slice(0, 5), json.slice(5)]);
    try {
      const post = chunks && { method: "POST", headers: HEADERS, body: chunks };
      const { statusCode, headers, body } = await request(url, { dispatcher, ...post });
      return asHttpResponse({ status: statusCode, headers, body: await readBody(body) });
    } catch (error) {
      throw asUnreachable(url, error);
    }
  };
}
