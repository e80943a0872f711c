import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";

/** A POST whose bytes are written here, since no HTTP library lets its caller spell them. */
export interface WireRequest {
  readonly host: string;
  readonly path: string;
  readonly pieces: readonly Buffer[];
  readonly chunked?: boolean;
  readonly ornate?: boolean;
}

const CHUNK_HEADS: readonly ((size: string) => string)[] = [
  (size) => `${size.toUpperCase()};a`,
  (size) => size.toUpperCase().padStart(8, "0"),
  (size) => `0${size};a=1;b="c;d"`,
];

/** The writes of a request. Ornate ones also end between a CR and its LF. */
export function spell({ host, path, pieces, chunked, ornate }: WireRequest): Buffer[] {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const fields = ornate
    ? [
        "CONTENT-TYPE:application/json; charset=utf-8",
        ...(chunked ? ["TRANSFER-ENCODING:\tChunked ", "Trailer: X-Note"] : [`CONTENT-LENGTH:\t${length} `]),
      ]
    : ["Content-Type: application/json", chunked ? "Transfer-Encoding: chunked" : `Content-Length: ${length}`];
  const head = [`POST ${path} HTTP/1.1`, `Host: ${host}`, "Accept-Encoding: identity", ...fields, "\r"].join("\r\n");
  const chunk = (piece: Buffer, index: number): Buffer => {
    const size = piece.length.toString(16);
    const line = ornate ? CHUNK_HEADS[index % CHUNK_HEADS.length]?.(size) : size;
    return Buffer.concat([Buffer.from(`\n${line}\r\n`), piece, Buffer.from("\r")]);
  };
  const end = ornate ? "\n000;a\r\nX-Note: 1\r\n\r\n" : "\n0\r\n\r\n";
  const [first = Buffer.alloc(0), ...rest] = pieces;
  const body = chunked
    ? [...pieces.map(chunk), Buffer.from(end)]
    : [Buffer.concat([Buffer.from("\n"), first]), ...rest];
  return [Buffer.from(head), ...body];
}

export const spellGet = (host: string, path: string): Buffer[] => [
  Buffer.from(`GET ${path} HTTP/1.1\r\nHost: ${host}\r\nAccept-Encoding: identity\r\n\r\n`),
];

/** One connection that takes requests as bytes. Node's parser reads the answers. */
export class Wire {
  #reader?: Duplex;
  #writing: Promise<void> = Promise.resolve();

  constructor(
    readonly socket: Socket,
    readonly maxHeaderSize: number,
  ) {
    // A broken connection shows as an answer that does not end.
    socket.on("error", () => {});
    socket.on("data", (bytes: Buffer) => this.#reader?.push(bytes));
    socket.on("close", () => this.#reader?.push(null));
  }

  /** Resolves with the head of the answer, which may come before all is written. */
  async exchange(writes: readonly Buffer[], pauseMs = 0): Promise<IncomingMessage> {
    await this.#writing;
    if (this.socket.destroyed) throw new Error("the connection is closed");
    const reader = new Duplex({ read() {}, write: (_bytes, _encoding, done) => done() });
    this.#reader = reader.on("error", () => {});
    const { maxHeaderSize } = this;
    const parser = httpRequest({ createConnection: () => reader, maxHeaderSize }).on("error", () => {});
    const answer = once(parser.end(), "response");
    this.#writing = this.#write(writes, pauseMs);
    return (await answer)[0];
  }

  async #write(writes: readonly Buffer[], pauseMs: number): Promise<void> {
    for (const [index, bytes] of (pauseMs ? writes : [Buffer.concat(writes)]).entries()) {
      if (index > 0) await sleep(pauseMs);
      await new Promise((resolve) => this.socket.write(bytes, resolve));
    }
  }
}
