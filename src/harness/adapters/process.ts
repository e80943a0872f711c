import type { EventEmitter } from "node:events";
import { withDeadline } from "../base/deadline.js";
import { messageOf, TargetLost } from "../base/outcomes.js";
import { Child } from "../processes/child.js";
import { type AdapterAnswer, AnswerReader, LineFault } from "./lines.js";

export type { AdapterAnswer, AdapterError } from "./lines.js";

/** The default wait for an answer. */
export const ANSWER_SECONDS = 30;
const MAX_LINE_KIB = 1024;

/** Carries requests to an adapter, one at a time. It throws `TargetLost` once the adapter is dead or out of step. */
export interface AdapterTransport {
  send(op: string, fields: object, signal?: AbortSignal): Promise<AdapterAnswer>;
  /** The end of the adapter's standard error. */
  readonly log: string;
  /** Hands over all further standard error, until `signal` aborts. */
  followLog(take: (text: string) => void, signal: AbortSignal): void;
  close(): Promise<void>;
}

export const withLog = (message: string, { log }: Pick<AdapterTransport, "log">): string =>
  log ? `${message}\nThe adapter's standard error ends:\n${log}` : message;

export const toAsciiJson = (value: object, indent?: number): string =>
  JSON.stringify(value, null, indent).replace(
    /[^\n -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export function follow(log: EventEmitter, take: (text: string) => void, signal: AbortSignal): void {
  log.on("data", take);
  signal.addEventListener("abort", () => log.off("data", take));
}

/** The line protocol of spec/adapters.md over a child process. */
export class AdapterProcess implements AdapterTransport {
  readonly #child: Child;
  readonly #timeoutSeconds: number;
  readonly #reader: AnswerReader;
  #lastId = 0;
  #turn: Promise<unknown> = Promise.resolve();
  #waiting?: { resolve(answer: AdapterAnswer): void; reject(error: Error): void };
  #lost?: TargetLost;

  constructor(
    command: string | readonly string[],
    { timeoutSeconds, maxLineKiB = MAX_LINE_KIB }: { timeoutSeconds: number; maxLineKiB?: number },
  ) {
    this.#reader = new AnswerReader(maxLineKiB);
    this.#timeoutSeconds = timeoutSeconds;
    this.#child = new Child(command);
    this.#child.stdout.on("data", (chunk: Buffer) => this.#read(chunk));
    void this.#child.ended.then((how) => this.#lose(how));
  }

  get log(): string {
    return this.#child.log;
  }

  followLog(take: (text: string) => void, signal: AbortSignal): void {
    follow(this.#child.logText, take, signal);
  }

  send(op: string, fields: object, signal?: AbortSignal): Promise<AdapterAnswer> {
    const answer = this.#turn.then(() => {
      signal?.throwIfAborted();
      return this.#exchange(op, fields);
    });
    // The next request waits for this answer even if the caller has stopped waiting.
    this.#turn = answer.catch(() => {});
    return new Promise((resolve, reject) => {
      const abort = () => reject(signal?.reason);
      signal?.addEventListener("abort", abort);
      answer.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
    });
  }

  close(): Promise<void> {
    // One that hangs may not heed a request to end either.
    if (this.#lost) this.#child.signal("SIGKILL");
    return this.#child.stop();
  }

  #exchange(op: string, fields: object): Promise<AdapterAnswer> {
    if (this.#lost) throw this.#lost;
    const answer = new Promise<AdapterAnswer>((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
    this.#child.stdin.write(`${toAsciiJson({ id: ++this.#lastId, op, ...fields })}\n`);
    const seconds = this.#timeoutSeconds;
    const late = () =>
      this.#lose(`gave no answer to \`${op}\` in ${seconds} s: does it flush after each line? --timeout allows more.`);
    return withDeadline(answer, { seconds, late });
  }

  #read(chunk: Buffer): void {
    try {
      for (const { id, answer } of this.#reader.read(chunk)) this.#take(id, answer);
    } catch (error) {
      this.#lose(messageOf(error));
    }
  }

  #take(id: unknown, answer: AdapterAnswer): void {
    if (!this.#waiting || id !== this.#lastId) {
      const awaited = this.#waiting ? `request ${this.#lastId}` : "no request";
      throw new LineFault(`answered with id ${JSON.stringify(id)?.slice(0, 40)} while ${awaited} was waiting`);
    }
    this.#waiting.resolve(answer);
    this.#waiting = undefined;
  }

  #lose(why: string): TargetLost {
    this.#lost ??= new TargetLost(withLog(`The adapter ${why}`, this));
    this.#waiting?.reject(this.#lost);
    this.#child.stdout.destroy();
    return this.#lost;
  }
}
