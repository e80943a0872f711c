import type { IncomingMessage } from "node:http";
import { CouldNotRun } from "../base/outcomes.js";
import { codingsIn, decompress, isKnownCoding, MAX_BODY_BYTES } from "./codings.js";
import type { Field, WireHeaders, WireMessage, WireResponse } from "./wire.js";

/** These describe one connection or one framing, and are made anew on the other side. */
const HOP_HEADERS = ["connection", "keep-alive", "transfer-encoding", "expect", "upgrade", "http2-settings", "te"];
/** An answer of no stated length that has not ended by then is passed on as it comes. */
const STREAM_AFTER_MS = 1000;

/** The proxy judges no framing, so it takes all that Node can be made to read. */
export const LENIENT = { insecureHTTPParser: true, joinDuplicateHeaders: true, maxHeaderSize: 1024 * 1024 } as const;

/** A compressed request may be signed as it was sent, so an unaltered body goes on in that form. */
export const asSent = new WeakMap<Buffer, { readonly bytes: Buffer; readonly encoding: string }>();

/** The rest of an answer that is still coming. */
export interface Stream {
  /** Calls `grown` with the whole answer so far, until it ends. */
  follow(grown: (response: WireResponse) => void): Promise<void>;
  stop(): void;
}

/** By the body that had come when the answer was handed on. */
export const streams = new WeakMap<Buffer, Stream>();

/** Every header and trailer as it came. Node's objects drop some repeats. */
export const rawFieldsOf = ({ rawHeaders, rawTrailers }: IncomingMessage): Field[] =>
  [...rawHeaders, ...rawTrailers].flatMap((name, at, all) =>
    at % 2 === 0 ? [[name, all[at + 1] ?? ""] as const] : [],
  );

/** Those that none of `kept` has. */
export const fieldsBeyond = (message: IncomingMessage, ...kept: readonly WireHeaders[]): Field[] =>
  rawFieldsOf(message).filter(
    ([name, value]) => !kept.some((fields) => String(fields[name.toLowerCase()]).includes(value)),
  );

/** A message as far as it has come. */
class Arrival {
  readonly whole: Promise<void>;
  onChunk?: () => void;
  readonly #chunks: Buffer[] = [];

  constructor(readonly message: IncomingMessage) {
    this.whole = this.#read();
  }

  soFar(): WireMessage {
    const { headers: given, trailers, rawHeaders, complete } = this.message;
    const headers = { ...given };
    for (const name of HOP_HEADERS) delete headers[name];
    const rest = {
      spelling: rawHeaders.filter((_, at) => at % 2 === 0),
      unrelayed: fieldsBeyond(this.message, headers, trailers),
      ...(Object.keys(trailers).length > 0 && { trailers }),
    };
    const bytes = decompress(Buffer.concat(this.#chunks), codingsIn(given["transfer-encoding"]), complete);
    const codings = codingsIn(given["content-encoding"]);
    const unread = codings.find((coding) => !isKnownCoding(coding));
    // The answer to a HEAD describes a body that it does not have.
    if (bytes.length === 0 && complete) return { headers, body: Buffer.alloc(0), ...rest };
    delete headers["content-length"];
    if (unread) return { headers, body: bytes, unread, ...rest };
    delete headers["content-encoding"];
    const body = decompress(bytes, codings, complete);
    if (codings.length > 0) asSent.set(body, { bytes, encoding: codings.join(", ") });
    return { headers, body, ...rest };
  }

  async #read(): Promise<void> {
    let size = 0;
    for await (const chunk of this.message as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_BODY_BYTES) throw new CouldNotRun("A body on the wire is over 8 MiB.");
      this.#chunks.push(chunk);
      this.onChunk?.();
    }
  }
}

export async function readMessage(message: IncomingMessage): Promise<WireMessage> {
  const arrival = new Arrival(message);
  await arrival.whole;
  return arrival.soFar();
}

/** Gives the whole answer, or the start of one that streams: see `streams`. */
export async function readResponse(message: IncomingMessage, interim: readonly string[] = []): Promise<WireResponse> {
  const { statusCode: status = 0, statusMessage: reason, headers } = message;
  const arrival = new Arrival(message);
  const soFar = (): WireResponse => ({ status, reason, interim, ...arrival.soFar() });
  const isStream = await new Promise<boolean>((resolve, reject) => {
    const patience = /^text\/event-stream/i.test(headers["content-type"] ?? "") ? 0 : STREAM_AFTER_MS;
    const timer = headers["content-length"] ? undefined : setTimeout(resolve, patience, true);
    arrival.whole.then(() => resolve(false), reject).finally(() => clearTimeout(timer));
  });
  const start = soFar();
  if (!isStream) return start;
  streams.set(start.body, {
    async follow(grown) {
      arrival.onChunk = () => grown(soFar());
      arrival.onChunk();
      await arrival.whole;
      arrival.onChunk();
    },
    stop: () => void message.destroy(),
  });
  return start;
}
