import { isUtf8 } from "node:buffer";
import type { IncomingMessage, ServerResponse } from "node:http";
import { CouldNotRun, messageOf } from "../base/outcomes.js";
import { readMessage, streams } from "./incoming.js";
import { Listener } from "./listener.js";
import { writeResponse } from "./outgoing.js";
import type { TestCertificate } from "./test-certificate.js";
import { Upstream } from "./upstream.js";
import { relayWebSocket } from "./web-sockets.js";
import {
  type Forward,
  type Interceptor,
  nameOfRequest,
  type WireExchange,
  type WireMessage,
  type WireRequest,
  type WireResponse,
} from "./wire.js";

const MAX_RECORDING_BYTES = 64 * 1024 * 1024;

export interface ProxyOptions {
  /** Trusted in place of the server's certificate chain. */
  readonly pins?: readonly string[];
  /** With one, the proxy listens with TLS. */
  readonly certificate?: TestCertificate;
  /** For a server that has to know its public port. Default: any free one. */
  readonly port?: number;
  /** Sends the server's own name as `Host`. By default the client's is kept, because schemes such as Hawk sign it. */
  readonly rewriteHost?: boolean;
  /** The base URLs of further hosts, by name. Each gets a port of its own, and all share the recording. */
  readonly upstreams?: Readonly<Record<string, string>>;
  readonly intercept?: Interceptor;
}

interface Host {
  readonly upstream: Upstream;
  readonly listener: Listener;
  /** The base URL to give a client. It has the target's path, so paths pass unchanged. */
  readonly url: string;
}

const proxyFault = (what: string): CouldNotRun =>
  new CouldNotRun(`The suite's proxy cannot relay ${what}. That is a limit of the suite, and no fault of the target.`);

/** Puts the proxy's origin in the place of its server's. */
function leadToProxy(text: string, { upstream, url }: Host): string {
  const origin = new URL(upstream.url).origin.replace(/[.[\]]/g, "\\$&");
  return text.replace(new RegExp(`${origin}(?![\\w.:-])`, "g"), new URL(url).origin);
}

/**
 * A loopback proxy in front of a system's servers, which contacts no other and follows no redirect. It is cheap, so
 * open one for each check or device that needs a recording of its own.
 */
export class RecordingProxy {
  /** May be set or cleared at any time. */
  intercept?: Interceptor;
  /** The main one has no name. */
  readonly #hosts = new Map<string | undefined, Host>();
  #exchanges: WireExchange[] = [];
  #size = 0;
  #fault?: unknown;

  private constructor(readonly options: ProxyOptions) {
    this.intercept = options.intercept;
  }

  /** `target` is the server's base URL. */
  static async open(target: string, options: ProxyOptions = {}): Promise<RecordingProxy> {
    const proxy = new RecordingProxy(options);
    await proxy.#front(undefined, target, options.port);
    for (const [name, url] of Object.entries(options.upstreams ?? {})) await proxy.#front(name, url);
    return proxy;
  }

  get url(): string {
    return this.#host(undefined).url;
  }

  /** Where a client reaches each of `upstreams`. */
  get urls(): Record<string, string> {
    return Object.fromEntries(Object.keys(this.options.upstreams ?? {}).map((name) => [name, this.#host(name).url]));
  }

  /** In the order of their requests. Throws if a request went unrecorded or an interceptor threw: nothing may be judged then. */
  get exchanges(): readonly WireExchange[] {
    if (this.#fault) throw this.#fault;
    return this.#exchanges;
  }

  /** Hands the recording over, and starts a new one. */
  take(): readonly WireExchange[] {
    const taken = this.exchanges;
    this.#exchanges = [];
    this.#size = 0;
    return taken;
  }

  /** Makes it as it was when opened, for the next check. */
  clear(): void {
    for (const { listener } of this.#hosts.values()) listener.cutWebSockets();
    this.#fault = undefined;
    this.intercept = this.options.intercept;
    this.take();
  }

  /** Sends a request to its server, past the interceptor and the recording: for a replay. */
  async forward(request: WireRequest): Promise<WireResponse> {
    return this.#keptInside(await this.#host(request.upstream).upstream.send(request));
  }

  /** After a restart of the server, a kept connection would lead to the old process. */
  reconnect(): void {
    for (const { upstream } of this.#hosts.values()) upstream.close();
  }

  async close(): Promise<void> {
    this.reconnect();
    await Promise.all([...this.#hosts.values()].map(({ listener }) => listener.close()));
  }

  #host(name: string | undefined): Host {
    const host = this.#hosts.get(name);
    if (!host) throw new RangeError(`The proxy has no host ${name}`);
    return host;
  }

  async #front(name: string | undefined, target: string, port?: number): Promise<void> {
    const upstream = new Upstream(target, this.options);
    const lineOf = ({ method = "GET", url: path = "/" }: IncomingMessage) => ({ method, path, upstream: name });
    const listener = new Listener(
      {
        request: (incoming, outgoing) => void this.#relay(incoming, lineOf(incoming), outgoing),
        webSocket: (incoming, socket, head) => {
          const request = { ...lineOf(incoming), headers: incoming.headers, body: Buffer.alloc(0) };
          relayWebSocket({ incoming, socket, head }, request, upstream, this.#carry.bind(this)).catch((error) => {
            this.#fault ??= proxyFault(`the WebSocket at ${request.path}: ${messageOf(error)}`);
            socket.destroy();
          });
        },
        unreadable: (what) => {
          this.#fault ??= proxyFault(what);
        },
      },
      this.options.certificate,
    );
    const url = (await listener.listen(port)) + new URL(target).pathname.replace(/\/+$/, "");
    this.#hosts.set(name, { upstream, listener, url });
  }

  /** A server that sends its client on to a watched host, by a redirect or by naming a further one, leads it here. */
  #keptInside(response: WireResponse): WireResponse {
    const { headers, body } = response;
    const hosts = [...this.#hosts.values()];
    const location = typeof headers.location === "string" && { location: hosts.reduce(leadToProxy, headers.location) };
    const isText = hosts.length > 1 && !streams.has(body) && isUtf8(body);
    const text = isText && { body: Buffer.from(hosts.slice(1).reduce(leadToProxy, String(body))) };
    return { ...response, headers: { ...headers, ...location }, ...text };
  }

  #count({ headers, unrelayed, body }: WireMessage): void {
    this.#size += body.length + JSON.stringify([headers, unrelayed]).length + 1024;
    if (this.#size > MAX_RECORDING_BYTES) throw new CouldNotRun("The recorded traffic is over 64 MiB.");
  }

  async #relay(
    incoming: IncomingMessage,
    line: Omit<WireRequest, keyof WireMessage>,
    outgoing: ServerResponse,
  ): Promise<void> {
    let exchange: WireExchange | undefined;
    try {
      const request = { ...line, ...(await readMessage(incoming)) };
      const answering = this.#carry(request, (sent) => this.forward(sent));
      exchange = this.#exchanges.at(-1);
      const response = await answering;
      if (!response) return void outgoing.destroy();
      if (response.status === 426 && incoming.headers.upgrade)
        throw proxyFault(`an upgrade to ${incoming.headers.upgrade}`);
      await writeResponse(outgoing, response, (longer) => Object.assign(exchange ?? {}, { response: longer }));
    } catch (error) {
      // Either side may hang up in mid-message, which is no fault of the recording.
      const hungUp = error === incoming.errored || (outgoing.headersSent && !(error instanceof CouldNotRun));
      const what = `${nameOfRequest({ ...line, headers: {}, body: Buffer.alloc(0) })}: ${messageOf(error)}`;
      if (!hungUp) this.#fault ??= error instanceof CouldNotRun ? error : proxyFault(what);
      outgoing.destroy();
    }
  }

  async #carry(request: WireRequest, send: Forward): Promise<WireResponse | undefined> {
    const exchange: WireExchange = { request, began: performance.now() };
    let unanswered: unknown;
    const forward: Forward = (sent) =>
      send(sent).catch((error: unknown) => {
        unanswered = error;
        throw error;
      });
    try {
      this.#count(request);
      this.#exchanges.push(exchange);
      const response = await (this.intercept ? this.intercept(request, forward) : forward(request));
      if (response !== "drop") {
        this.#count(response);
        exchange.response = response;
      }
    } catch (error) {
      if (error === unanswered) exchange.failure = messageOf(error).replace(/\.$/, "");
      else this.#fault ??= error;
    }
    exchange.ended = performance.now();
    return exchange.response;
  }
}
