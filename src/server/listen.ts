import type { AddressInfo } from "node:net";
import { type FastifyError, type FastifyReply, fastify } from "fastify";
import { ProblemError } from "../protocol/problems.js";
import type { Answer } from "./answer.js";
import { StartupError } from "./errors.js";
import type { Router } from "./router.js";
import type { Settings } from "./settings.js";

const SWEEP_MS = 60_000;

/** No route uses cookies, so any page may call any of them. */
const CORS_HEADERS = {
  "access-control-allow-origin": "*",
  "access-control-allow-headers": "content-type",
  "access-control-expose-headers": "retry-after",
};

export interface Endpoint {
  readonly host: string;
  /** 0 takes a free one. */
  readonly port: number;
  /** In PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
}

export interface Listener {
  readonly url: string;
  close(): Promise<void>;
}

interface Needs {
  readonly settings: Settings;
  readonly router: Router;
  sweep(): void;
  logFault(error: Error): void;
}

function send(reply: FastifyReply, { status, headers, body }: Answer): FastifyReply {
  // As bytes, so that fastify leaves the media type alone.
  return reply
    .code(status)
    .headers({ ...CORS_HEADERS, ...headers })
    .send(Buffer.from(JSON.stringify(body)));
}

function problemOf(error: FastifyError, bodyLimit: number): unknown {
  if (error.statusCode === 413) return new ProblemError("too-large", `The body is over ${bodyLimit} bytes`);
  return error.statusCode && error.statusCode < 500 ? new ProblemError("invalid-request", error.message) : error;
}

function keepSweeping(needs: Needs): NodeJS.Timeout {
  const sweep = (): void => {
    try {
      needs.sweep();
    } catch (cause) {
      needs.logFault(new Error("Expired rows could not be removed", { cause }));
    }
  };
  sweep();
  return setInterval(sweep, SWEEP_MS).unref();
}

/** Serves the router over HTTP. */
export async function listen(needs: Needs, { host, port, tls }: Endpoint): Promise<Listener> {
  const bodyLimit = needs.settings.discovery.limits.bodyBytes;
  const refuse = (error: FastifyError, _request: unknown, reply: unknown): void =>
    void send(reply as FastifyReply, needs.router.failure(problemOf(error, bodyLimit)));
  try {
    const requestTimeout = 1000 * needs.settings.quotas.requestSeconds;
    // By default, Node would give every request 60 s for the sake of its headers, and look only every 30 s.
    const http = { headersTimeout: requestTimeout, connectionsCheckingInterval: 1000 };
    const https = tls ? { ...tls, ...http, handshakeTimeout: requestTimeout } : null;
    const limits = { bodyLimit, requestTimeout, http, forceCloseConnections: true };
    const app = fastify({ https, frameworkErrors: refuse, ...limits });
    app.removeAllContentTypeParsers();
    app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));
    app.setErrorHandler(refuse);
    app.all("*", async ({ method, url, headers, body = Buffer.alloc(0) }, reply) => {
      if (method === "OPTIONS") return reply.code(204).headers(CORS_HEADERS).send();
      const call = { method, path: url.replace(/\?.*/s, ""), headers, body: body as Buffer };
      return send(reply as unknown as FastifyReply, await needs.router.answer(call));
    });
    await app.listen({ host, port });
    const sweeper = keepSweeping(needs);
    const authority = `${host.includes(":") ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
    return {
      url: `${tls ? "https" : "http"}://${authority}`,
      close: () => app.close().finally(() => clearInterval(sweeper)),
    };
  } catch (error) {
    throw new StartupError(`Cannot listen on port ${port} of ${host}`, error);
  }
}
