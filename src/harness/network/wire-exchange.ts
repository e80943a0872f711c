import { request as httpRequest, type IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { TidyHeads } from "./tidy-heads.js";

/** An answer whose body is still to be read. */
export interface Head {
  readonly message: IncomingMessage;
  /** The raw headers of any 1xx answers before it. */
  readonly interim: readonly string[];
}

/** One connection that takes requests as bytes, one at a time. Node's parser reads the answers. */
export class Wire {
  /** What broke the connection. */
  failure?: Error;
  #reading?: { readonly reader: Duplex; readonly heads: TidyHeads; message?: IncomingMessage };
  #writing?: Promise<void>;
  #isSpoilt = false;

  constructor(
    readonly socket: Socket,
    readonly maxHeaderSize: number,
  ) {
    // What came before an error is still read, since a server may answer and then close with the body unread.
    socket.on("error", (error) => {
      this.failure ??= error;
    });
    socket.on("data", (bytes: Buffer) => this.#take(bytes));
    for (const event of ["end", "close"]) socket.on(event, () => this.#reading?.reader.push(null));
  }

  /** Whether the last answer has left the connection open. */
  get isKept(): boolean {
    const { httpVersion, headers: { connection = "" } = {} } = this.#reading?.message ?? {};
    const options = connection.toLowerCase().split(/\s*,\s*/);
    return httpVersion === "1.1" ? !options.includes("close") : options.includes("keep-alive");
  }

  get isReusable(): boolean {
    return this.isKept && !this.#isSpoilt && !this.#writing && this.socket.readyState === "open";
  }

  /** Resolves with the head of the answer, which may come before all is written. */
  async exchange(writes: readonly Buffer[], pauseMs = 0): Promise<Head> {
    if (this.#writing) await this.#writing;
    if (this.socket.readyState !== "open") throw new Error("the connection is closed");
    const { maxHeaderSize } = this;
    const reader = new Duplex({ read() {}, write: (_bytes, _encoding, done) => done() }).on("error", () => {});
    const reading = { reader, heads: new TidyHeads(maxHeaderSize), message: undefined as IncomingMessage | undefined };
    this.#reading = reading;
    this.#writing = this.#write(writes, pauseMs);
    return new Promise((resolve, reject) => {
      const interim: string[] = [];
      const parser = httpRequest({ createConnection: () => reader, maxHeaderSize });
      parser.maxHeadersCount = 0;
      parser.on("information", ({ rawHeaders }) => interim.push(...rawHeaders));
      parser.on("response", (message) => {
        reading.message = message.on("error", () => {});
        resolve({ message, interim });
      });
      parser.on("error", (error) => {
        this.#isSpoilt = true;
        reject(error);
      });
      parser.on("close", () => reading.message || reject(new Error("the server left HTTP")));
      parser.end();
    });
  }

  #take(bytes: Buffer): void {
    const reading = this.#reading;
    // Such bytes would pass for the start of the next answer.
    if (!reading || reading.message?.complete) this.#isSpoilt = true;
    try {
      const tidy = reading?.heads.take(bytes);
      if (tidy?.length && !reading?.message?.complete) reading?.reader.push(tidy);
    } catch (error) {
      this.socket.destroy(error as Error);
    }
  }

  async #write(writes: readonly Buffer[], pauseMs: number): Promise<void> {
    for (const [index, bytes] of (pauseMs ? writes : [Buffer.concat(writes)]).entries()) {
      if (index > 0) await sleep(pauseMs);
      await new Promise((resolve) => this.socket.write(bytes, resolve));
    }
    this.#writing = undefined;
  }
}
