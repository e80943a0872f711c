import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocket, WebSocketServer } from "ws";
import { MAX_BODY_BYTES } from "./codings.js";
import { fieldsBeyond, readResponse } from "./incoming.js";
import { framed, spelt } from "./outgoing.js";
import type { Upstream } from "./upstream.js";
import { type Forward, SOCKET_METHODS, type WireHeaders, type WireRequest, type WireResponse } from "./wire.js";

const SWITCHED = 101;
/** Only a peer's library reports these, and none can be sent. */
const [NO_STATUS, BROKEN_OFF] = [1005, 1006];
const OPTIONS = { perMessageDeflate: false, skipUTF8Validation: true, maxPayload: MAX_BODY_BYTES };
const NOTHING = { headers: {}, body: Buffer.alloc(0) };

/** Records an exchange, and lets any interceptor at it. Gives what the client is to get, if anything. */
export type Carry = (request: WireRequest, forward: Forward) => Promise<WireResponse | undefined>;

const ownHeaders = (headers: WireHeaders): WireHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !/^(sec-websocket-|upgrade$|connection$)/.test(name)));

const linesOf = (fields: Record<string, string | string[]>): string[] =>
  Object.entries(fields).flatMap(([name, values]) => [values].flat().map((value) => `${name}: ${value}`));

/** The server's side, paused until the client's side is there too. */
function dial(upstream: Upstream, request: WireRequest, opened: (socket: WebSocket) => void): Promise<WireResponse> {
  const protocols = String(request.headers["sec-websocket-protocol"] ?? "").match(/[^\s,]+/g) ?? [];
  const headers = spelt({ ...ownHeaders(request.headers), host: upstream.hostFor(request) }, request.spelling);
  // The agent makes the connection, with TLS if the server has it. The slash keeps a path from naming another host.
  const { hostname, port, protocol } = new URL(upstream.url);
  const url = `ws://${hostname}:${port || (protocol === "https:" ? 443 : 80)}/${request.path.replace(/^\//, "")}`;
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(url, protocols, { ...OPTIONS, agent: upstream.agent, headers });
    socket.on("error", reject);
    socket.once("unexpected-response", (_, answer) => resolve(readResponse(answer).finally(() => socket.terminate())));
    socket.once("upgrade", (answer) =>
      socket.once("open", () => {
        socket.pause();
        opened(socket);
        const own = ownHeaders(answer.headers);
        resolve({ ...NOTHING, status: SWITCHED, headers: own, unrelayed: fieldsBeyond(answer, own) });
      }),
    );
  });
}

/** Passes on all that `from` says, in its order. */
function pass(from: WebSocket, to: WebSocket, relay: (body: Buffer, binary: boolean) => Promise<void>): void {
  let turn = Promise.resolve();
  const inTurn = (step: () => unknown) => {
    turn = turn.then(step).then(
      () => {},
      () => [from, to].forEach((socket) => void socket.terminate()),
    );
  };
  from.on("error", () => to.terminate());
  from.on("message", (body: Buffer, binary) => inTurn(() => relay(body, binary)));
  from.on("ping", (data) => inTurn(() => to.ping(data)));
  from.on("close", (code, reason) =>
    inTurn(() => (code === BROKEN_OFF ? to.terminate() : to.close(code === NO_STATUS ? undefined : code, reason))),
  );
}

function join(client: WebSocket, server: WebSocket, { path, upstream }: WireRequest, carry: Carry): void {
  const carried = async (method: string, body: Buffer, forward: (request: WireRequest) => Buffer) => {
    const answer = async (request: WireRequest) => ({ ...NOTHING, status: SWITCHED, body: forward(request) });
    const response = await carry({ ...NOTHING, method, path, upstream, body }, answer);
    if (!response) throw new Error("The connection is to be cut");
    return response.body;
  };
  pass(client, server, async (body, binary) => {
    await carried(SOCKET_METHODS.sent, body, (request) => {
      server.send(request.body, { binary });
      return NOTHING.body;
    });
  });
  pass(server, client, async (body, binary) => {
    client.send(await carried(SOCKET_METHODS.received, NOTHING.body, () => body), { binary });
  });
  server.resume();
}

/** Relays a WebSocket: its handshake is one exchange, and each of its messages another. */
export async function relayWebSocket(
  { incoming, socket, head }: { incoming: IncomingMessage; socket: Duplex; head: Buffer },
  request: WireRequest,
  upstream: Upstream,
  carry: Carry,
): Promise<void> {
  const dialled: WebSocket[] = [];
  const response = await carry(request, (sent) => dial(upstream, sent, (opened) => dialled.push(opened)));
  const server = response?.status === SWITCHED && socket.writable ? dialled.pop() : undefined;
  for (const unused of dialled) unused.terminate();
  if (!response) return void socket.destroy();
  if (!server) {
    const lines = [`HTTP/1.1 ${response.status} ${response.reason ?? ""}`, ...linesOf(framed(response, "length"))];
    return void socket.end(Buffer.concat([Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1"), response.body]));
  }
  const acceptor = new WebSocketServer({ ...OPTIONS, noServer: true, handleProtocols: () => server.protocol || false });
  acceptor.on("headers", (lines) => lines.push(...linesOf(spelt(response.headers))));
  const abandon = () => server.terminate();
  socket.once("close", abandon);
  acceptor.handleUpgrade(incoming, socket, head, (client) => {
    socket.off("close", abandon);
    join(client, server, request, carry);
  });
}
