import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { CouldNotRun } from "../outcomes.js";
import { Child } from "./child.js";

const START_SECONDS = 45;
const POLL_MS = 25;
const MOST_OUTPUT_BYTES = 64 * 1024 * 1024;

export function endpointOf(url: string): { host: string; port: number } {
  const { hostname, port, protocol } = new URL(url);
  return { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || (protocol === "https:" ? 443 : 80)) };
}

export function isListening(url: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ ...endpointOf(url), timeout: 1000 });
    const answer = (listening: boolean) => () => {
      socket.destroy();
      resolve(listening);
    };
    socket.on("connect", answer(true)).on("error", answer(false)).on("timeout", answer(false));
  });
}

/** Polls, since a port gives no event. `hasDied` ends the wait early. */
export async function cameUp(url: string, hasDied: () => boolean = () => false): Promise<boolean> {
  const deadline = performance.now() + 1000 * START_SECONDS;
  while (!hasDied() && performance.now() < deadline) {
    if (await isListening(url)) return true;
    await sleep(POLL_MS);
  }
  return false;
}

/** A server that the suite starts and stops. */
export class Launcher {
  #child?: Child;
  readonly #output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  #outputBytes = 0;

  constructor(
    readonly command: string,
    readonly url: string,
    readonly env: Record<string, string>,
  ) {}

  /** The end of all that it printed. */
  get log(): string {
    return this.#child?.log ?? "";
  }

  /** All that it printed, across restarts, and each stream in one piece. */
  async output(): Promise<Buffer> {
    if (this.#outputBytes > MOST_OUTPUT_BYTES) throw new CouldNotRun("The server printed more than 64 MiB.");
    return Buffer.concat([...this.#output.stdout, Buffer.from("\n"), ...this.#output.stderr]);
  }

  async start(): Promise<void> {
    // Otherwise the verdict would be on some other server.
    if (await isListening(this.url)) throw new CouldNotRun(`Something listens at ${this.url} already.`);
    const child = new Child(this.command, this.env);
    this.#child = child;
    child.process.stdout.setEncoding("utf8").on("data", (text: string) => child.keep(text));
    for (const stream of ["stdout", "stderr"] as const) {
      child.process[stream].on("data", (text: string) => {
        this.#outputBytes += text.length;
        if (this.#outputBytes <= MOST_OUTPUT_BYTES) this.#output[stream].push(Buffer.from(text));
      });
    }
    let ending: string | undefined;
    void child.ended.then((how) => {
      ending = how;
    });
    if (await cameUp(this.url, () => ending !== undefined)) return;
    const why = ending ?? `did not listen at ${this.url} in ${START_SECONDS} s. It is told the port in $KEYWRAP_PORT`;
    throw new CouldNotRun(`The --start command ${why}.${child.log && `\nIts output ends:\n${child.log}`}`);
  }

  async stop(): Promise<void> {
    await this.#child?.stop();
  }

  async restart(): Promise<void> {
    await this.stop();
    // A shell may be gone a moment before the server that it ran.
    for (let tries = 0; tries < 100 && (await isListening(this.url)); tries++) await sleep(POLL_MS);
    await this.start();
  }

  kill(): Promise<void> {
    this.#child?.signal("SIGKILL");
    return this.restart();
  }
}
