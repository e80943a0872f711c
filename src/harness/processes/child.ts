import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { atExit } from "../at-exit.js";

const OUTPUT_KEPT = 4000;
const GRACE_MS = 3000;
const HAS_GROUPS = process.platform !== "win32";

/** A process that we started, in a group of its own so that its children end with it. */
export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** Says how it ended, such as "exited with status 1". */
  readonly ended: Promise<string>;
  #log = "";
  #isReleased = false;
  readonly #spareAtExit = atExit(() => this.signal("SIGKILL"));

  /** A string goes through the shell; a list is the program and its arguments. */
  constructor(command: string | readonly string[], env: Record<string, string> = {}) {
    const [program = "", ...args] = typeof command === "string" ? [command] : command;
    const shell = typeof command === "string";
    this.process = spawn(program, args, { shell, detached: HAS_GROUPS, env: { ...process.env, ...env } });
    this.process.stderr.setEncoding("utf8").on("data", (text: string) => this.keep(text));
    // Writing to a dead process fails; `ended` says why.
    this.process.stdin.on("error", () => {});
    const isOneQuotedLine = !shell && args.length === 0 && program.includes(" ");
    const advice = isOneQuotedLine
      ? ". No shell reads it: give the program and each argument as a word of its own"
      : "";
    this.ended = new Promise((resolve) => {
      this.process.once("error", (error) => resolve(`could not be started (${error.message})${advice}`));
      this.process.once("exit", (status, signal) => {
        const how = signal ? `was killed by ${signal}` : `exited with status ${status}`;
        // Its last words may still be in the pipes, which a child of its own may hold open for ever.
        const timer = setTimeout(resolve, 200, how);
        this.process.once("close", () => {
          clearTimeout(timer);
          resolve(how);
        });
      });
    });
  }

  /** The end of its standard error, and of whatever else was kept. */
  get log(): string {
    return this.#log.trim();
  }

  keep(text: string): void {
    this.#log = (this.#log + text).slice(-OUTPUT_KEPT);
  }

  signal(name: NodeJS.Signals): void {
    try {
      const { pid } = this.process;
      if (pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, name);
    } catch {
      // The group has ended already.
    }
  }

  /** Lets it end, but leaves running what it started: a restart hook leaves the server behind on purpose. */
  async release(): Promise<string> {
    const how = await this.ended;
    this.#isReleased = true;
    this.#spareAtExit();
    this.process.stdout.destroy();
    this.process.stderr.destroy();
    return how;
  }

  async stop(): Promise<void> {
    if (this.#isReleased) return;
    this.process.stdin.end();
    this.signal("SIGTERM");
    const timer = setTimeout(() => this.signal("SIGKILL"), GRACE_MS);
    await this.ended;
    clearTimeout(timer);
    this.signal("SIGKILL");
    await this.release();
  }
}
