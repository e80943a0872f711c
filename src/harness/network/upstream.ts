import { Agent, request as httpRequest, type IncomingMessage, type InformationEvent } from "node:http";
import { isIP } from "node:net";
import type { Duplex } from "node:stream";
import { connect as connectTls } from "node:tls";
import { pinOf } from "../../protocol/pins.js";
import { endpointOf } from "./endpoint.js";
import { asSent, LENIENT, readResponse } from "./incoming.js";
import { finish, framed } from "./outgoing.js";
import { TidyHeads, tidyNextMessage } from "./tidy-heads.js";
import type { WireRequest, WireResponse } from "./wire.js";

function headOf({ statusCode, statusMessage, rawHeaders }: InformationEvent): string {
  const fields = rawHeaders.map((part, at) => (at % 2 === 0 ? `${part}: ` : `${part}\r\n`));
  return `HTTP/1.1 ${statusCode} ${statusMessage}\r\n${fields.join("")}\r\n`;
}

/** Makes its TLS connections itself, so that nothing is written before the certificate is trusted. */
class PinningAgent extends Agent {
  constructor(
    readonly endpoint: { host: string; port: number },
    readonly pins: readonly string[],
  ) {
    super({ keepAlive: true, timeout: 500 });
  }

  override createConnection(_: unknown, done?: (error: Error | null, socket: Duplex) => void): undefined {
    const { host, port } = this.endpoint;
    const socket = connectTls({ host, port, servername: isIP(host) ? undefined : host, rejectUnauthorized: false });
    const fail = (error: Error) => done?.(error, socket);
    socket.once("error", fail).once("secureConnect", () => {
      const pin = pinOf(socket.getPeerX509Certificate());
      if (socket.authorized || this.pins.includes(pin)) return done?.(null, socket.off("error", fail).setNoDelay());
      socket.destroy(new Error(`the server's certificate is not trusted. If it is yours, add --pin ${pin}`));
    });
  }
}

/** One server behind a proxy. Whatever a request names, it goes there. */
export class Upstream {
  readonly agent: Agent;

  constructor(
    readonly url: string,
    readonly options: { readonly pins?: readonly string[]; readonly rewriteHost?: boolean },
  ) {
    // An idle connection is dropped sooner than any server drops it.
    this.agent = url.startsWith("https:")
      ? new PinningAgent(endpointOf(url), options.pins ?? [])
      : new Agent({ keepAlive: true, timeout: 500 });
  }

  /** The `Host` that the server gets. */
  hostFor({ headers }: WireRequest): string {
    return String((!this.options.rewriteHost && headers.host) || new URL(this.url).host);
  }

  async send(request: WireRequest): Promise<WireResponse> {
    const { method, path, trailers } = request;
    const packed = asSent.get(request.body);
    const body = packed?.bytes ?? request.body;
    const own = { host: this.hostFor(request), "accept-encoding": "identity" };
    const all = { ...request.headers, ...own, ...(packed && { "content-encoding": packed.encoding }) };
    const isBodiless = body.length === 0 && ["GET", "HEAD"].includes(method);
    const headers = framed({ ...request, headers: all, body }, trailers ? "chunks" : isBodiless ? "none" : "length");
    const interim: string[] = [];
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { ...endpointOf(this.url), ...LENIENT, agent: this.agent, method, path, headers };
      const outgoing = httpRequest(options, resolve).on("error", reject);
      outgoing.maxHeadersCount = 0;
      outgoing.on("socket", (socket) => tidyNextMessage(socket, new TidyHeads(LENIENT.maxHeaderSize)));
      outgoing.on("information", (head) => head.statusCode > 101 && interim.length < 8 && interim.push(headOf(head)));
      finish(outgoing, { body, trailers });
    });
    // A server that has crashed on a request may close the connection without saying so.
    const { socket, statusCode = 0 } = response;
    if (statusCode >= 500) response.once("end", () => socket.destroy());
    return readResponse(response, interim);
  }

  close(): void {
    this.agent.destroy();
  }
}
