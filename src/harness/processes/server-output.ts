import { setTimeout as sleep } from "node:timers/promises";
import { pendingInputRead } from "../base/deadline.js";
import { CouldNotRun } from "../base/outcomes.js";
import { type Child, OUTPUT_KEPT } from "./child.js";

const MOST_BYTES = 64 * 1024 * 1024;
/** A traceback may follow the answer, and ends with a silence this long. */
const QUIET_MS = 250;
const MOST_PAUSES_AT_ONCE = 4;
/** A server that fails on everything must not make the run crawl. */
const MOST_PAUSES = 400;

/** What a started server prints, across its restarts. */
export class ServerOutput {
  readonly #streams = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  #bytes = 0;
  /** The end of both streams, as they came. */
  #tail = "";
  #characters = 0;
  #pauses = 0;

  follow(child: Child): void {
    for (const name of ["stdout", "stderr"] as const) {
      const decoder = new TextDecoder();
      child[name].on("data", (bytes: Buffer) => {
        this.#bytes += bytes.length;
        if (this.#bytes <= MOST_BYTES) this.#streams[name].push(bytes);
        const text = decoder.decode(bytes, { stream: true });
        this.#characters += text.length;
        this.#tail = (this.#tail + text).slice(-OUTPUT_KEPT);
      });
    }
  }

  /** How much has come so far. */
  get position(): number {
    return this.#characters;
  }

  /** The end of what came after `position`. */
  since(position: number): string {
    const length = this.#characters - position;
    return length > this.#tail.length ? `…${this.#tail.trim()}` : this.#tail.slice(this.#tail.length - length).trim();
  }

  /** The function that this gives waits for a silence, and then gives the end of what came from now on. */
  watch(): () => Promise<string> {
    const start = this.position;
    return async () => {
      for (let pauses = 0, seen = -1; pauses < MOST_PAUSES_AT_ONCE && seen !== this.position; pauses++) {
        await pendingInputRead();
        seen = this.position;
        if (this.#pauses++ < MOST_PAUSES) await sleep(QUIET_MS).then(pendingInputRead);
      }
      return this.since(start);
    };
  }

  /** All of it, and each stream in one piece. */
  async whole(): Promise<Buffer> {
    await pendingInputRead();
    if (this.#bytes > MOST_BYTES) throw new CouldNotRun("The server printed more than 64 MiB.");
    return Buffer.concat([...this.#streams.stdout, Buffer.from("\n"), ...this.#streams.stderr]);
  }
}

export const withOutput = (message: string, output: string): string =>
  output ? `${message}\nThe server's output ends:\n${output}` : message;
