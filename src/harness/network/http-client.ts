import { isIP, type Socket } from "node:net";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { TLSSocket } from "node:tls";
import { buildConnector, errors, Pool } from "undici";
import { pinOf } from "../../protocol/pins.js";
import { withDeadline } from "../deadline.js";
import { CouldNotRun, messageOf } from "../outcomes.js";
import { endpointOf } from "../processes/launcher.js";
import { spell, spellGet, Wire } from "./wire-exchange.js";

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_HEADER_BYTES = 64 * 1024;

/** How a body travels. It has a connection of its own, which a server may close with the body unread. */
export interface Framing {
  /** In place of Content-Length. */
  readonly chunked?: boolean;
  /** The ascending offsets at which a new write, and so a new chunk, starts. */
  cuts?(body: Buffer): readonly number[];
  /** Between two writes. */
  readonly pauseMs?: number;
  /** With the rarer spellings of HTTP/1.1: other case and white space, chunk extensions, padded sizes and a trailer. */
  readonly ornate?: boolean;
  /** A path to GET next on the same connection. */
  readonly followedBy?: string;
}

export interface HttpRequest {
  readonly method: "GET" | "POST";
  /** Appended to the base URL. */
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
  readonly framing?: Framing;
}

export interface HttpResponse {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Buffer;
  /** From sending the request to the end of its answer. */
  readonly milliseconds: number;
  /** Of the answer to `followedBy`, unless the server closed the connection. */
  readonly nextStatus?: number;
}

/** No whole answer came. `costly` says that waiting for it took the full time-out or size limit. */
export class NoAnswer extends CouldNotRun {
  constructor(
    message: string,
    readonly costly = false,
  ) {
    super(message);
  }
}

function cut(body: Buffer, { cuts }: Framing): Buffer[] {
  const ends = [...(cuts?.(body) ?? []), body.length];
  return ends.map((end, index) => body.subarray(ends[index - 1] ?? 0, end)).filter(({ length }) => length > 0);
}

async function* piecesOf(body: Buffer, framing: Framing): AsyncGenerator<Buffer> {
  for (const [index, piece] of cut(body, framing).entries()) {
    if (index > 0 && framing.pauseMs) await sleep(framing.pauseMs);
    yield piece;
  }
}

async function readBody(
  { method, path }: HttpRequest,
  headers: HttpResponse["headers"],
  body: Readable,
): Promise<Buffer> {
  const encoding = headers["content-encoding"] ?? "identity";
  if (encoding !== "identity") {
    // The body is left unread, and cancelling it is reported as an error.
    body.on("error", () => {});
    throw new NoAnswer(`The answer to ${method} ${path} is compressed (${encoding}), which was not asked for.`);
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new NoAnswer(`The answer to ${method} ${path} is over 1 MiB.`, true);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function framed({ body, framing }: HttpRequest): { body?: HttpRequest["body"] | Readable; length?: object } {
  if (!framing || body === undefined || !(framing.chunked || framing.cuts)) return { body };
  const bytes = Buffer.from(body);
  const length = framing.chunked ? undefined : { "content-length": String(bytes.length) };
  return { body: Readable.from(piecesOf(bytes, framing)), length };
}

/** HTTP to one server, within limits. It follows no redirect and decompresses nothing. */
export class HttpClient {
  /** Of the last TLS connection that was trusted. */
  pin?: string;
  #pool: Pool;

  constructor(
    readonly url: string,
    readonly options: { readonly pins: readonly string[]; readonly timeoutSeconds: number },
  ) {
    this.#pool = this.#openPool();
  }

  async send(request: HttpRequest, signal?: AbortSignal): Promise<HttpResponse> {
    const seconds = this.options.timeoutSeconds;
    const what = `${request.method} ${request.path}`;
    const late = () => new NoAnswer(`${what} got no whole answer in ${seconds} s (--timeout).`, true);
    const cancel = new AbortController();
    signal?.throwIfAborted();
    const { framing } = request;
    const isSpelled = framing && (framing.ornate || framing.followedBy);
    const ownPool = framing && !isSpelled ? this.#openPool() : undefined;
    try {
      const exchange = isSpelled
        ? this.#exchangeOnWire(request, framing, cancel.signal)
        : this.#exchange(ownPool ?? this.#pool, request, cancel.signal);
      return await withDeadline(exchange, { seconds, late, signal });
    } catch (error) {
      cancel.abort();
      if (signal?.aborted || error instanceof CouldNotRun) throw error;
      if (error instanceof errors.HeadersOverflowError) {
        throw new NoAnswer(`The answer to ${what} has over 64 KiB of headers.`, true);
      }
      throw new NoAnswer(`${what} got no answer: ${messageOf(error)}.`);
    } finally {
      await ownPool?.destroy();
    }
  }

  /** After a restart, a kept connection would lead to the old process. */
  async reconnect(): Promise<void> {
    await this.close();
    this.#pool = this.#openPool();
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }

  async #exchange(pool: Pool, request: HttpRequest, signal: AbortSignal): Promise<HttpResponse> {
    const { method, path, headers } = request;
    const { body, length } = framed(request);
    const sent = { ...(body !== undefined && { "content-type": "application/json" }), ...length, ...headers };
    const options = {
      method,
      path: this.#fullPath(path),
      body,
      signal,
      headers: { "accept-encoding": "identity", ...sent },
    };
    const start = performance.now();
    const response = await pool.request(options);
    const answer = await readBody(request, response.headers, response.body);
    const milliseconds = performance.now() - start;
    return { status: response.statusCode, headers: response.headers, body: answer, milliseconds };
  }

  async #exchangeOnWire(request: HttpRequest, framing: Framing, signal: AbortSignal): Promise<HttpResponse> {
    const { host, protocol, port } = new URL(this.url);
    const target = { hostname: endpointOf(this.url).host, protocol, port };
    const socket = await new Promise<Socket>((resolve, reject) =>
      this.#connector()(target, (error, opened) => (error ? reject(error) : resolve(opened))),
    );
    signal.addEventListener("abort", () => socket.destroy());
    try {
      signal.throwIfAborted();
      const wire = new Wire(socket, MAX_HEADER_BYTES);
      const pieces = cut(Buffer.from(request.body ?? ""), framing);
      const start = performance.now();
      const writes = spell({ ...framing, host, path: this.#fullPath(request.path), pieces });
      const answer = await wire.exchange(writes, framing.pauseMs);
      const { statusCode: status = 0, headers, httpVersion } = answer;
      const body = await readBody(request, headers, answer);
      const response = { status, headers, body, milliseconds: performance.now() - start };
      if (!framing.followedBy || httpVersion !== "1.1" || /\bclose\b/i.test(headers.connection ?? "")) return response;
      // A server may close a connection at any time.
      const next = await wire.exchange(spellGet(host, this.#fullPath(framing.followedBy))).catch(() => undefined);
      next?.on("error", () => {});
      return { ...response, nextStatus: next?.statusCode };
    } finally {
      socket.destroy();
    }
  }

  #fullPath(path: string): string {
    return this.url.slice(new URL(this.url).origin.length) + path;
  }

  #distrust(socket: TLSSocket): Error | undefined {
    const pin = pinOf(socket.getPeerX509Certificate());
    if (!socket.authorized && !this.options.pins.includes(pin)) {
      return new Error(
        `its certificate is not trusted (${socket.authorizationError}). If it is yours, add --pin ${pin}`,
      );
    }
    this.pin = pin;
    return undefined;
  }

  #connector(): buildConnector.connector {
    // A resumed session would show no certificate.
    const connect = buildConnector({ rejectUnauthorized: false, maxCachedSessions: 0, timeout: 0 });
    const { host } = endpointOf(this.url);
    // The name in TLS is the URL's, also when a check sends a foreign Host header.
    return (target, done) =>
      connect({ ...target, host, servername: isIP(host) ? undefined : host }, (error, socket) => {
        if (error) return done(error, null);
        const distrust = target.protocol === "https:" ? this.#distrust(socket as TLSSocket) : undefined;
        if (!distrust) return done(null, socket);
        socket.destroy();
        done(distrust, null);
      });
  }

  #openPool(): Pool {
    return new Pool(new URL(this.url).origin, {
      // Shorter than any server's own, so that no request meets a connection as it is being closed.
      keepAliveTimeout: 500,
      keepAliveMaxTimeout: 500,
      maxHeaderSize: MAX_HEADER_BYTES,
      headersTimeout: 0,
      bodyTimeout: 0,
      connect: this.#connector(),
    });
  }
}
