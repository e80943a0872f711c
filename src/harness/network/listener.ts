import { createServer, IncomingMessage, type Server, type ServerResponse } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { CouldNotRun } from "../base/outcomes.js";
import { LENIENT } from "./incoming.js";
import { LOOPBACK } from "./loopback.js";
import type { TestCertificate } from "./test-certificate.js";
import { TidyHeads, tidyNextMessage } from "./tidy-heads.js";

/** HTTP lets a server ignore an upgrade, such as Java's to h2c. Node hands over either all of them or none. */
class PlainUnlessWebSocket extends IncomingMessage {
  set upgrade(_asked: unknown) {}
  get upgrade(): boolean {
    return this.method === "CONNECT" || /^websocket$/i.test(this.headers.upgrade ?? "");
  }
}

/** Tidies each request but a pipelined one, whose start only the parser knows. */
function tidyRequests(server: Server, connectionEvent: string): void {
  const expectRequest = (socket: Duplex) => tidyNextMessage(socket, new TidyHeads(LENIENT.maxHeaderSize, "request"));
  const latest = new WeakMap<Duplex, IncomingMessage>();
  const follow = (incoming: IncomingMessage) => {
    const { socket } = incoming;
    latest.set(socket, incoming);
    incoming.once("end", () => latest.get(socket) === incoming && expectRequest(socket));
  };
  // Without a listener for its data, the parser reads past the socket's stream.
  server.on(connectionEvent, (socket: Duplex) => expectRequest(socket.on("data", () => {})));
  server.on("request", follow).on("checkExpectation", follow);
  server.on("upgrade", ({ socket }) => latest.delete(socket));
}

export interface Handlers {
  request(incoming: IncomingMessage, outgoing: ServerResponse): void;
  webSocket(incoming: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** `what` completes "The proxy cannot relay …". */
  unreadable(what: string): void;
}

/** A loopback port at which clients reach the proxy. */
export class Listener {
  readonly #server: Server;
  /** Those that Node no longer counts as its connections. */
  readonly #sockets = new Set<Duplex>();

  constructor(
    handlers: Handlers,
    readonly certificate?: TestCertificate,
  ) {
    const options = { ...LENIENT, IncomingMessage: PlainUnlessWebSocket, requireHostHeader: false };
    const server = certificate
      ? createTlsServer({ ...options, cert: certificate.cert, key: certificate.key })
      : createServer(options);
    // An idle connection stays, so that no client meets one as it is being closed.
    this.#server = Object.assign(server as Server, {
      keepAliveTimeout: 0,
      maxHeadersCount: 0,
      httpAllowHalfOpen: true,
    });
    tidyRequests(this.#server, certificate ? "secureConnection" : "connection");
    this.#server.on("request", handlers.request).on("checkExpectation", handlers.request);
    this.#server.on("upgrade", (incoming, socket, head) => {
      this.#sockets.add(socket.on("error", () => {}).once("close", () => this.#sockets.delete(socket)));
      handlers.webSocket(incoming, socket, head);
    });
    this.#server.on("connect", (_incoming, socket) => {
      handlers.unreadable("a CONNECT: it stands in the server's place, and is no forward proxy");
      socket.destroy();
    });
    this.#server.on("clientError", ({ code = "", message }: NodeJS.ErrnoException, socket) => {
      const isMalformed = code.startsWith("HPE_") && code !== "HPE_INVALID_EOF_STATE";
      if (isMalformed) handlers.unreadable(`a request that Node does not read as HTTP/1.1 (${message})`);
      socket.destroy();
    });
  }

  /** Gives its origin. */
  async listen(port = 0): Promise<string> {
    await new Promise<void>((resolve, reject) => {
      this.#server.once("error", (error) => reject(new CouldNotRun(`The proxy cannot listen: ${error.message}.`)));
      this.#server.listen(port, LOOPBACK, resolve);
    });
    return `${this.certificate ? "https" : "http"}://${LOOPBACK}:${(this.#server.address() as AddressInfo).port}`;
  }

  cutWebSockets(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    this.cutWebSockets();
    await closed;
  }
}
