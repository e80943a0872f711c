import { CouldNotRun } from "../base/outcomes.js";

/** Names are in lower case. */
export type WireHeaders = Readonly<Record<string, string | string[] | undefined>>;

export type Field = readonly [name: string, value: string];

export interface WireMessage {
  readonly headers: WireHeaders;
  /** Decompressed, so that it can be searched and altered. */
  readonly body: Buffer;
  readonly trailers?: WireHeaders;
  /** The names of the headers as the sender wrote them. */
  readonly spelling?: readonly string[];
  /** The headers and trailers that came and are not among the others, such as those about the connection. */
  readonly unrelayed?: readonly Field[];
  /** A coding that the proxy does not know, and in which the body has stayed. */
  readonly unread?: string;
}

export interface WireRequest extends WireMessage {
  readonly method: string;
  /** With the base path and the query. */
  readonly path: string;
  /** The name of the host that it is for, unless that is the main one. */
  readonly upstream?: string;
}

export interface WireResponse extends WireMessage {
  readonly status: number;
  readonly reason?: string;
  /** The heads of any 1xx answers before it. */
  readonly interim?: readonly string[];
}

/** What the client sent and what it got, so after any interceptor. */
export interface WireExchange {
  readonly request: WireRequest;
  /** Missing while the answer is awaited, and if none came. */
  response?: WireResponse;
  /** Why none came, unless it was dropped on purpose. */
  failure?: string;
  /** `performance.now()` when the request had come, and when the answer was ready. */
  readonly began?: number;
  ended?: number;
}

/** Each message of a WebSocket is an exchange with one of these as its method, and nothing in the other direction. */
export const SOCKET_METHODS = { sent: "WS-SEND", received: "WS-RECEIVE" } as const;

export const isSocketMessage = ({ method }: WireRequest): boolean =>
  method === SOCKET_METHODS.sent || method === SOCKET_METHODS.received;

export type Forward = (request: WireRequest) => Promise<WireResponse>;

/**
 * Stands between client and server. It may alter the request, call `forward` any number of times, and return any
 * response. `"drop"` cuts the client's connection.
 */
export type Interceptor = (
  request: WireRequest,
  forward: Forward,
) => Promise<WireResponse | "drop"> | WireResponse | "drop";

export const nameOfRequest = ({ method, path, upstream }: WireRequest): string =>
  `${method} ${path.split("?")[0]}${upstream ? ` at the host "${upstream}"` : ""}`;

function asBytes(line: string, { headers, body, trailers = {}, unrelayed = [], unread }: WireMessage): Buffer[] {
  if (unread) throw new CouldNotRun(`The suite's proxy cannot read a body in "${unread}", so the wire is not whole.`);
  const lines = (fields: readonly (readonly [string, unknown])[]) =>
    fields.map(([name, value]) => `\n${name}: ${value}`).join("");
  const [head, tail] = [
    `\n${line}${lines([...unrelayed, ...Object.entries(headers)])}\n\n`,
    lines(Object.entries(trailers)),
  ];
  return [Buffer.from(head, "latin1"), body, Buffer.from(tail, "latin1")];
}

/** All that an eavesdropper sees of some exchanges, as bytes to search. */
export function wireBytes(exchanges: readonly WireExchange[]): Buffer {
  const statusLines = ({ interim = [], status, reason = "" }: WireResponse) => `${interim.join("")}${status} ${reason}`;
  return Buffer.concat(
    exchanges.flatMap(({ request, response }) => [
      ...asBytes(`${request.method} ${request.path}`, request),
      ...(response ? asBytes(statusLines(response), response) : []),
    ]),
  );
}
