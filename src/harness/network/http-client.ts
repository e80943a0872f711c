import { once } from "node:events";
import { connect, isIP, type Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { connect as connectTls, TLSSocket } from "node:tls";
import { pinOf } from "../../protocol/pins.js";
import { withDeadline } from "../base/deadline.js";
import { CouldNotRun, messageOf } from "../base/outcomes.js";
import { codingsIn } from "./codings.js";
import { endpointOf } from "./endpoint.js";
import { spell } from "./spelling.js";
import { HeadsTooLong } from "./tidy-heads.js";
import { type Head, Wire } from "./wire-exchange.js";

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_HEADER_BYTES = 64 * 1024;
/** Shorter than any server's own, so that no request meets a connection as it is being closed. */
const KEEP_ALIVE_MS = 500;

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
  /** By their names in lower case. A list holds the different values of a header that was repeated. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** Every header and trailer in the order and case in which it came, those of 1xx answers included. */
  readonly fields: readonly (readonly [string, string])[];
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
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export class NoAnswerInTime extends NoAnswer {}

function cut(body: Buffer, { cuts }: Framing): Buffer[] {
  const ends = [...(cuts?.(body) ?? []), body.length];
  return ends.map((end, index) => body.subarray(ends[index - 1] ?? 0, end)).filter(({ length }) => length > 0);
}

const pairsOf = (raw: readonly string[]): HttpResponse["fields"] =>
  raw.flatMap((name, at) => (at % 2 === 0 ? [[name, raw[at + 1] ?? ""] as const] : []));

/** Node's own table drops some repeated headers, and joins others. */
function tableOf(fields: HttpResponse["fields"]): HttpResponse["headers"] {
  const table = new Map<string, string | string[]>();
  for (const [spelling, value] of fields) {
    const name = spelling.toLowerCase();
    const earlier = [table.get(name) ?? []].flat();
    if (!earlier.includes(value)) table.set(name, earlier.length > 0 ? [...earlier, value] : value);
  }
  return Object.fromEntries(table);
}

async function readAnswer(what: string, { message, interim }: Head): Promise<Omit<HttpResponse, "milliseconds">> {
  const headers = tableOf(pairsOf(message.rawHeaders));
  const codings = codingsIn([headers["content-encoding"], headers["transfer-encoding"]].join()).join(", ");
  if (codings) throw new NoAnswer(`The answer to ${what} is compressed (${codings}), which was not asked for.`);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of message as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new NoAnswer(`The answer to ${what} is over 1 MiB.`, true);
    chunks.push(chunk);
  }
  const fields = pairsOf([...interim, ...message.rawHeaders, ...message.rawTrailers]);
  return { status: message.statusCode ?? 0, headers, fields, body: Buffer.concat(chunks) };
}

/** HTTP to one server, within limits. It follows no redirect and decompresses nothing. */
export class HttpClient {
  /** Of the last TLS connection that was trusted. */
  pin?: string;
  readonly #open = new Set<Socket>();
  readonly #idle: { readonly wire: Wire; readonly since: number }[] = [];
  readonly #base: { readonly host: string; readonly path: string };

  constructor(
    readonly url: string,
    readonly options: { readonly pins: readonly string[]; readonly timeoutSeconds: number },
  ) {
    const { host, origin } = new URL(url);
    this.#base = { host, path: url.slice(origin.length) };
  }

  async send(request: HttpRequest, signal?: AbortSignal): Promise<HttpResponse> {
    const seconds = this.options.timeoutSeconds;
    const what = `${request.method} ${request.path}`;
    const late = () => new NoAnswerInTime(`${what} got no whole answer in ${seconds} s (--timeout).`, true);
    signal?.throwIfAborted();
    const wire = (!request.framing && this.#takeIdle()) || this.#connect();
    try {
      const response = await withDeadline(this.#exchange(wire, request), { seconds, late, signal });
      // A server that has crashed on a request may close the connection without saying so.
      if (request.framing || response.status >= 500) wire.socket.destroy();
      else await this.#keep(wire);
      return response;
    } catch (error) {
      wire.socket.destroy();
      if (signal?.aborted || error instanceof CouldNotRun) throw error;
      const cause = wire.failure ?? error;
      if (cause instanceof HeadsTooLong) throw new NoAnswer(`The answer to ${what} has over 64 KiB of headers.`, true);
      throw new NoAnswer(`${what} got no answer: ${messageOf(cause)}.`, false, { cause });
    }
  }

  /** After a restart, a kept connection would lead to the old process. */
  reconnect(): Promise<void> {
    return this.close();
  }

  async close(): Promise<void> {
    for (const socket of this.#open) socket.destroy();
    this.#open.clear();
    this.#idle.length = 0;
  }

  async #exchange(wire: Wire, { method, path, headers, body, framing = {} }: HttpRequest): Promise<HttpResponse> {
    if (wire.socket.connecting) await this.#established(wire.socket);
    const { host, path: base } = this.#base;
    const pieces = body === undefined ? undefined : cut(Buffer.from(body), framing);
    const writes = spell({ ...framing, method, host, path: base + path, headers, pieces });
    const start = performance.now();
    const answer = await readAnswer(`${method} ${path}`, await wire.exchange(writes, framing.pauseMs));
    const response = { ...answer, milliseconds: performance.now() - start };
    if (!framing.followedBy || !wire.isKept) return response;
    const following = spell({ method: "GET", host, path: base + framing.followedBy });
    // A server may close a connection at any time.
    const next = await wire.exchange(following).catch(() => undefined);
    return { ...response, nextStatus: next?.message.statusCode };
  }

  async #keep(wire: Wire): Promise<void> {
    // By then it shows if the server has closed the connection along with its answer.
    await nextTurn();
    if (!wire.isReusable) return void wire.socket.destroy();
    this.#idle.push({ wire, since: performance.now() });
    wire.socket.setTimeout(KEEP_ALIVE_MS);
  }

  #takeIdle(): Wire | undefined {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      const { wire, since } = idle;
      // Its timer has not fired if this process was busy.
      if (wire.isReusable && performance.now() - since < KEEP_ALIVE_MS) {
        wire.socket.setTimeout(0);
        return wire;
      }
      wire.socket.destroy();
    }
    return undefined;
  }

  #connect(): Wire {
    const { host, port } = endpointOf(this.url);
    // The name in TLS is the URL's, also when a check sends a foreign Host header.
    const tls = { servername: isIP(host) ? undefined : host, rejectUnauthorized: false, ALPNProtocols: ["http/1.1"] };
    const socket = this.url.startsWith("https:") ? connectTls({ host, port, ...tls }) : connect({ host, port });
    this.#open.add(socket);
    socket.setNoDelay().on("timeout", () => socket.destroy());
    socket.on("close", () => this.#open.delete(socket));
    return new Wire(socket, MAX_HEADER_BYTES);
  }

  async #established(socket: Socket): Promise<void> {
    const closed = once(socket, "close").then(() => Promise.reject(new Error("the connection is closed")));
    await Promise.race([once(socket, socket instanceof TLSSocket ? "secureConnect" : "connect"), closed]);
    if (!(socket instanceof TLSSocket)) return;
    const pin = pinOf(socket.getPeerX509Certificate());
    if (!socket.authorized && !this.options.pins.includes(pin)) {
      throw new Error(
        `its certificate is not trusted (${socket.authorizationError}). If it is yours, add --pin ${pin}`,
      );
    }
    this.pin = pin;
  }
}
