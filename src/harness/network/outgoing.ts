import type { OutgoingMessage, ServerResponse } from "node:http";
import { streams } from "./incoming.js";
import type { WireHeaders, WireMessage, WireResponse } from "./wire.js";

type Fields = Record<string, string | string[]>;

/** Under the names that the sender wrote, since some peers mind their case. */
export function spelt(headers: WireHeaders, spelling: readonly string[] = []): Fields {
  const names = new Map(spelling.map((name) => [name.toLowerCase(), name]));
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, value]) => (value === undefined ? [] : [[names.get(name) ?? name, value]])),
  );
}

/** `none` leaves the length as the sender stated it, or unstated. */
export function framed({ headers, body, spelling }: WireMessage, framing: "length" | "chunks" | "none"): Fields {
  const framings = {
    length: { "content-length": String(body.length), trailer: undefined },
    chunks: { "content-length": undefined, "transfer-encoding": "chunked" },
    none: { trailer: undefined },
  };
  return spelt({ ...headers, ...framings[framing] }, spelling);
}

export function finish(outgoing: OutgoingMessage, { body, trailers }: Pick<WireMessage, "body" | "trailers">): void {
  if (trailers) outgoing.addTrailers(spelt(trailers));
  outgoing.end(body);
}

/** `grown` is told of each further part of an answer that streams. */
export async function writeResponse(
  outgoing: ServerResponse,
  response: WireResponse,
  grown: (response: WireResponse) => void,
): Promise<void> {
  const { status, reason, interim = [], body, trailers } = response;
  const isOld = outgoing.req.httpVersion === "1.0";
  const stream = streams.get(body);
  const isBodiless = outgoing.req.method === "HEAD" || status === 204 || status === 304;
  const open = isOld ? "none" : "chunks";
  const framing = isBodiless ? "none" : stream || trailers ? open : "length";
  if (!isOld) for (const head of interim) outgoing.socket?.write(head, "latin1");
  outgoing.writeHead(status, reason, framed(response, framing));
  if (!stream) return finish(outgoing, response);

  outgoing.once("close", stream.stop).flushHeaders();
  let written: WireMessage = { ...response, body: Buffer.alloc(0) };
  await stream.follow((longer) => {
    grown(longer);
    outgoing.write(longer.body.subarray(written.body.length));
    written = longer;
  });
  finish(outgoing, { ...written, body: Buffer.alloc(0) });
}
