import { type ChildProcess, spawn } from "node:child_process";
import { EventEmitter } from "node:events";
import type { Readable, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { atExit } from "../base/at-exit.js";
import { pendingInputRead, withDeadline } from "../base/deadline.js";
import { childEnvironment } from "./environment.js";
import { Family, HAS_GROUPS } from "./family.js";
import { Mark } from "./mark.js";
import { closeAll, letGo, openPipes } from "./pipes.js";
import { cameTrue } from "./poll.js";
import { HAS_PROCESS_TABLE } from "./process-table.js";

export const OUTPUT_KEPT = 4000;
const GRACE_SECONDS = 3;
/** For last words that pass through another process, such as `tee`. */
const RELAY_SECONDS = 0.2;
/** Scripts use the descriptors just above standard error, and the mark's comes after those. */
const UNUSED_FDS = Array<"ignore">(9).fill("ignore");

/** A process that we started, in a group of its own so that its children end with it. */
export class Child {
  readonly process: ChildProcess;
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Emits its standard error as text, in `data` events. */
  readonly logText = new EventEmitter().setMaxListeners(0);
  /** Says how it ended, such as "exited with status 1". By then, all that it wrote has been read. */
  readonly ended: Promise<string>;
  readonly #family?: Family;
  #log = "";
  #isReleased = false;
  #cancelAtExit = atExit(() => this.signal("SIGKILL"));

  /** A string goes through the shell; a list is the program and its arguments. */
  constructor(command: string | readonly string[], env: Record<string, string> = {}, { ownsDaemons = false } = {}) {
    const [program = "", ...args] = typeof command === "string" ? [command] : command;
    const shell = typeof command === "string";
    const mark = ownsDaemons && HAS_PROCESS_TABLE ? new Mark() : undefined;
    const pipes = shell ? openPipes() : [];
    const [out, err] = pipes;
    const marked = mark ? [mark.openFile()] : [];
    this.process = spawn(program, args, {
      shell,
      detached: HAS_GROUPS,
      env: childEnvironment({ ...env, ...mark?.env }),
      stdio: ["pipe", out?.fd ?? "pipe", err?.fd ?? "pipe", ...(mark ? UNUSED_FDS : []), ...marked],
    });
    closeAll([...pipes.map(({ fd }) => fd), ...marked]);
    this.#family = this.process.pid === undefined ? undefined : new Family(this.process.pid, mark);
    // Writing to a dead process fails; `ended` says why.
    this.stdin = (this.process.stdin as Writable).on("error", () => {});
    this.stdout = out?.reader ?? (this.process.stdout as Readable);
    this.stderr = err?.reader ?? (this.process.stderr as Readable);
    const decoder = new TextDecoder();
    this.stderr.on("data", (bytes: Buffer) => this.#keep(decoder.decode(bytes, { stream: true })));
    const isOneQuotedLine = !shell && args.length === 0 && program.includes(" ");
    const advice = isOneQuotedLine
      ? ". No shell reads it: give the program and each argument as a word of its own"
      : "";
    this.ended = new Promise((resolve) => {
      this.process.once("error", (error) => resolve(`could not be started (${error.message})${advice}`));
      this.process.once("exit", async (status, signal) => {
        await this.#lastWords();
        resolve(signal ? `was killed by ${signal}` : `exited with status ${status}`);
      });
    });
  }

  /** The end of its standard error. */
  get log(): string {
    return this.#log.trim();
  }

  /** Whether it, or anything that it started, still runs. */
  get isAlive(): boolean {
    return this.#family?.isAlive ?? false;
  }

  signal(name: NodeJS.Signals): void {
    this.#family?.signal(name);
  }

  /** From now on, what it started outlives this program. */
  spare(): void {
    this.#cancelAtExit();
    this.#cancelAtExit = atExit(() => this.#letGo());
  }

  /** Lets it end, but leaves running what it started: a restart hook leaves the server behind on purpose. */
  async release(): Promise<string> {
    const how = await this.ended;
    this.#isReleased = true;
    this.#cancelAtExit();
    this.#letGo();
    return how;
  }

  /** Ends it and all that it started, which have a few seconds to do so themselves. */
  async stop(): Promise<void> {
    if (this.#isReleased) return;
    this.stdin.end();
    this.signal("SIGTERM");
    const isGoneAfterKill = () => {
      this.signal("SIGKILL");
      return !this.isAlive;
    };
    if (!(await cameTrue(() => !this.isAlive, GRACE_SECONDS))) await cameTrue(isGoneAfterKill, GRACE_SECONDS);
    await this.ended;
    await pendingInputRead();
    await this.release();
  }

  #keep(text: string): void {
    this.#log = (this.#log + text).slice(-OUTPUT_KEPT);
    this.logText.emit("data", text);
  }

  /** A child of its own may hold the pipes open for ever. */
  async #lastWords(): Promise<void> {
    const closed = Promise.allSettled([this.stdout, this.stderr].map((pipe) => finished(pipe, { writable: false })));
    await withDeadline(closed, { seconds: RELAY_SECONDS, late: () => new Error() }).catch(() => {});
  }

  #letGo(): void {
    letGo(this.stdout);
    letGo(this.stderr);
  }
}
