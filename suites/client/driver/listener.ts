import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { createServer as createTlsServer, type Server as TlsServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { CouldNotRun } from "../../../src/harness/base/outcomes.js";
import { rawFieldsOf } from "../../../src/harness/network/incoming.js";
import { LOOPBACK } from "../../../src/harness/network/loopback.js";
import type { TestCertificate } from "../../../src/harness/network/test-certificate.js";
import type { Field } from "../../../src/harness/network/wire.js";
import { pinOf } from "../../../src/protocol/pins.js";

const MAX_BYTES = 32 * 1024 * 1024;
/** What a request costs to keep, beyond its own bytes. */
const OVERHEAD_BYTES = 1024;

export interface Request {
  readonly method: string;
  /** The path and any query. */
  readonly target: string;
  readonly headers: IncomingMessage["headers"];
  /** Every header and trailer as it came. */
  readonly fields: readonly Field[];
  readonly body: Buffer;
  /** The pin of the leaf that this request's connection was shown. Empty without TLS. */
  readonly pin: string;
}

export interface Answer {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  /** A string or bytes are sent as they are, and another object as JSON. */
  readonly body: object | string;
  /** `cut short`: the connection ends after half of the body. The others leave the length unsaid. */
  readonly framing?: "cut short" | "small chunks" | "until the end";
}

/** `hang-up` cuts the connection. */
export type Reaction = Answer | "hang-up";

export const toBytes = (body: object | string): Buffer =>
  body instanceof Uint8Array ? Buffer.from(body) : Buffer.from(typeof body === "string" ? body : JSON.stringify(body));

export const bodyText = ({ body }: Answer): string => toBytes(body).toString();

/** Odd, so that chunks end inside characters and inside the bytes of hex. */
const CHUNK_BYTES = 7;

function send(outgoing: ServerResponse, { status, headers, body, framing }: Answer): void {
  const bytes = toBytes(body);
  const saysLength = !headers?.["transfer-encoding"] && (!framing || framing === "cut short");
  if (framing === "until the end") outgoing.removeHeader("transfer-encoding");
  const length = saysLength && { "content-length": bytes.length };
  const ending = framing === "until the end" && { connection: "close" };
  outgoing.writeHead(status, { "content-type": "application/json", ...length, ...ending, ...headers });
  if (framing === "cut short")
    return void outgoing.write(bytes.subarray(0, bytes.length >> 1), () => outgoing.destroy());
  if (framing !== "small chunks") return void outgoing.end(bytes);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) outgoing.write(bytes.subarray(at, at + CHUNK_BYTES));
  outgoing.end();
}

/** A loopback socket that lasts as long as one check. Unlike a proxy's, its certificate can change in mid-login. */
export class Listener {
  /** A flood, or a fault in `react`. The client only sees a cut connection, which must not pass for a refusal. */
  fault?: unknown;
  readonly #server: Server;
  #room = MAX_BYTES;
  #presented: string;
  /** By the client's port: reading a socket's certificate takes longer than answering. */
  readonly #pinsShown = new Map<number, string>();

  private constructor(
    readonly react: (request: Request) => Reaction | Promise<Reaction>,
    readonly certificate?: TestCertificate,
  ) {
    const serve = (incoming: IncomingMessage, outgoing: ServerResponse) => void this.#serve(incoming, outgoing);
    this.#server = certificate ? createTlsServer({ ...certificate }, serve) : createServer(serve);
    this.#presented = certificate?.pin ?? "";
    // An idle connection stays, so that no client meets one as it is being closed.
    this.#server.keepAliveTimeout = 0;
    this.#server.maxHeadersCount = 0;
  }

  static async open(signal: AbortSignal, react: Listener["react"], certificate?: TestCertificate): Promise<Listener> {
    const listener = new Listener(react, certificate);
    const server = listener.#server;
    server.on("connection", (socket: Socket) => {
      if (socket.remotePort) listener.#pinsShown.set(socket.remotePort, listener.#presented);
      const cut = () => socket.destroy();
      signal.addEventListener("abort", cut);
      socket.once("close", () => signal.removeEventListener("abort", cut));
    });
    signal.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      server.once("error", reject).listen({ port: 0, host: LOOPBACK, signal }, resolve);
    });
    return listener;
  }

  get origin(): string {
    return `${this.certificate ? "https" : "http"}://${LOOPBACK}:${(this.#server.address() as AddressInfo).port}`;
  }

  /** For new connections. No earlier TLS session can be resumed after this. */
  present({ cert, key, pin }: TestCertificate): void {
    (this.#server as TlsServer).setSecureContext({ cert, key });
    this.#presented = pin;
  }

  dropConnections(): void {
    this.#server.closeAllConnections();
  }

  /** A socket that the client has reset has no port any more. */
  #pinShownTo(socket: Socket): string {
    if (!this.certificate) return "";
    return this.#pinsShown.get(socket.remotePort ?? 0) ?? pinOf((socket as TLSSocket).getX509Certificate());
  }

  #spend(bytes: number): void {
    this.#room -= bytes;
    if (this.#room < 0) throw new CouldNotRun("The client sent over 32 MiB in one check.");
  }

  async #serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    try {
      const { method = "", url: target = "", headers, socket } = incoming;
      const pin = this.#pinShownTo(socket);
      this.#spend(OVERHEAD_BYTES + target.length + incoming.rawHeaders.join().length);
      const chunks: Buffer[] = [];
      for await (const chunk of incoming as AsyncIterable<Buffer>) {
        this.#spend(chunk.length);
        chunks.push(chunk);
      }
      const answer = await this.react({
        method,
        target,
        headers,
        fields: rawFieldsOf(incoming),
        body: Buffer.concat(chunks),
        pin,
      });
      if (answer === "hang-up") return void outgoing.destroy();
      send(outgoing, answer);
    } catch (error) {
      // A client may hang up in mid-request.
      if (error !== incoming.errored) this.fault ??= error;
      outgoing.destroy();
    }
  }
}
