import { CouldNotRun, TargetLost } from "../base/outcomes.js";
import { Child } from "./child.js";
import { cameTrue } from "./poll.js";
import { isAway, type Sighting } from "./probe.js";
import type { Readiness } from "./readiness.js";
import { ServerOutput } from "./server-output.js";

/** For a server that another program runs on the command's behalf, as Docker and systemd do, to open or close its port. */
const DELEGATE_SECONDS = 5;
const NOT_OURS = "is not among the processes that the suite can stop: it may be in a container, or a service's";

/** A server that the suite starts and stops. */
export class Launcher {
  readonly output = new ServerOutput();
  #children: Child[] = [];
  /** Of the latest command. */
  #latest: { readonly from: number; ending?: { how: string; isSuccess: boolean; at: number } } = { from: 0 };
  #wasReady = false;
  #isClosed = false;
  #unstoppable?: CouldNotRun;

  constructor(
    readonly command: string,
    readonly env: Record<string, string>,
    readonly readiness: Readiness,
  ) {}

  /** The end of what it printed since its last start, and how it ended if it failed. */
  get log(): string {
    const { from, ending } = this.#latest;
    const how = ending && !ending.isSuccess ? `\n(It ${ending.how}.)` : "";
    return `${this.output.since(from)}${how}`.trim();
  }

  /** Runs a command whose processes and output count as the server's. */
  run(command: string): Child {
    if (this.#isClosed) throw new TargetLost("The server has been stopped.");
    const child = new Child(command, this.env, { ownsDaemons: true });
    this.#children.push(child);
    this.output.follow(child);
    this.#latest = { from: this.output.position };
    const latest = this.#latest;
    void child.ended.then((how) => {
      latest.ending = { how, isSuccess: child.process.exitCode === 0, at: performance.now() };
    });
    return child;
  }

  async start(): Promise<void> {
    // Otherwise the verdict would be on some other server. A proxy may wait there for this one.
    if (!isAway(await this.readiness.look())) {
      throw new CouldNotRun(`Something listens at ${this.readiness.url} already.`);
    }
    await this.#launch();
  }

  async restart(): Promise<void> {
    if (this.#unstoppable) throw this.#unstoppable;
    if (!(await this.#stop())) {
      const advice = "Give --restart a command that restarts it.";
      this.#unstoppable = new CouldNotRun(`The server at ${this.readiness.url} ${NOT_OURS}. ${advice}`);
      throw this.#unstoppable;
    }
    await this.#launch().catch((error: unknown) => {
      throw error instanceof CouldNotRun ? new TargetLost(`The server did not come back. ${error.message}`) : error;
    });
  }

  kill(): Promise<void> {
    for (const child of this.#children) child.signal("SIGKILL");
    return this.restart();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    if (await this.#stop()) return;
    console.error(`keywrap: The server at ${this.readiness.url} still runs. It ${NOT_OURS}.`);
  }

  async #launch(): Promise<void> {
    const child = this.run(this.command);
    try {
      await this.readiness.awaitStarted((last) => this.#requireHope(child, last));
    } catch (error) {
      if (!(error instanceof CouldNotRun)) throw error;
      const printed = this.output.since(this.#latest.from);
      throw new CouldNotRun(`${error.message}${printed && `\nIts output ends:\n${printed}`}`);
    }
    this.#wasReady = true;
  }

  /** A command that succeeds may have left the server in the background. */
  #requireHope(child: Child, { state }: Sighting): void {
    const { ending } = this.#latest;
    if (!ending) return;
    if (!ending.isSuccess) throw new CouldNotRun(`The --start command ${ending.how}.`);
    if (state === "closed" && performance.now() - ending.at > 1000 * DELEGATE_SECONDS && !child.isAlive) {
      throw new CouldNotRun(`The --start command ${ending.how}, and left no server at ${this.readiness.url}.`);
    }
  }

  /** Says whether the server is gone. */
  async #stop(): Promise<boolean> {
    await Promise.all(this.#children.map((child) => child.stop()));
    this.#children = [];
    if (!this.#wasReady) return true;
    const isOut = async () => isAway(await this.readiness.look()) && isAway(await this.readiness.look());
    return cameTrue(isOut, this.#unstoppable ? 0 : DELEGATE_SECONDS);
  }
}
