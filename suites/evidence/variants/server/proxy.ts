import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { ProblemError } from "../../../../src/protocol/problems.js";
import type { Answer } from "../../../../src/server/answer.js";
import type { Parts } from "../../../../src/server/parts.js";
import { spaciousJson } from "./messages.js";
import { everyNth, type Trait } from "./trait.js";

const BASE_PATH = "/id/key%20wrap";
const PAUSE_MS = 30;

/** The length of a body is judged by its header, before any of it is read. */
async function answerTo(request: IncomingMessage, { router, settings }: Parts): Promise<Answer> {
  const { method = "", url = "", headers } = request;
  if (Number(headers["content-length"]) > settings.discovery.limits.bodyBytes) {
    return router.failure(new ProblemError("too-large"));
  }
  if (!url.startsWith(`${BASE_PATH}/`)) return router.failure(new ProblemError("not-found"));
  return router.answer({ method, path: url.slice(BASE_PATH.length), headers, body: await buffer(request) });
}

function refusesHost({ headers, socket }: IncomingMessage, response: ServerResponse): boolean {
  const isOwn = headers.host === `${socket.localAddress}:${socket.localPort}`;
  if (isOwn && !headers["x-forwarded-host"] && !headers.forwarded) return false;
  response.writeHead(421, { "content-type": "text/html" }).end("<h1>Misdirected Request</h1>");
  return true;
}

function refusesChunks({ headers }: IncomingMessage, response: ServerResponse): boolean {
  if (headers["transfer-encoding"])
    response.writeHead(411, { "content-type": "text/html" }).end("<h1>Length Required</h1>");
  return response.headersSent;
}

/** Under a base path, with chunked answers that now and then stall, and connections that it does not always keep. */
export const behindProxy: Trait = {
  async listen(parts, { host, port, tls }) {
    const [stalls, hangsUp] = [everyNth(11), everyNth(17)];
    async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
      if (refusesHost(request, response) || refusesChunks(request, response)) return;
      const { status, headers, body } = await answerTo(request, parts);
      const text = spaciousJson(body);
      response.writeHead(status, { ...headers, ...(hangsUp() && { connection: "close" }) }).write(text.slice(0, 9));
      if (stalls()) await sleep(PAUSE_MS);
      response.end(text.slice(9));
    }
    const server = tls ? createTlsServer(tls) : createServer();
    server.on("request", (request, response) => serve(request, response).catch(() => response.destroy()));
    await once(server.listen(port, host), "listening");
    return {
      url: `${tls ? "https" : "http"}://${host}:${(server.address() as AddressInfo).port}${BASE_PATH}`,
      async close() {
        server.close().closeAllConnections();
        await once(server, "close");
      },
    };
  },
};
