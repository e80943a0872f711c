import { Violation } from "../../../../src/harness/base/outcomes.js";
import type { Server } from "../../driver/server.js";
import { narrate } from "./narration.js";
import { type Kind, type Offer, Script } from "./plan/script.js";
import { breaksMust, runHistories, type Venue } from "./run/batch.js";
import { Pace } from "./run/pace.js";
import type { Failure } from "./run/player.js";
import { shrink } from "./shrink.js";
import type { History } from "./steps.js";

export function offerOf({ discovery: { lifetimes, limits }, methods }: Server): Offer {
  const kinds = new Set(methods.map((method): Kind => (method === "token" ? method : "srp")));
  return { terms: { lifetimes, limits }, kinds: [...kinds] };
}

/** Runs the histories of one check, and throws the shortest that fails. */
export class Search {
  readonly offer: Offer;
  readonly #venue: Venue;
  readonly #counts = { histories: 0, requests: 0 };
  #warning?: Failure;

  /** Only a check that runs alone may have several requests under way. */
  constructor(
    readonly server: Server,
    { isAlone = false } = {},
  ) {
    this.offer = offerOf(server);
    this.#venue = { server, pace: new Pace(), width: isAlone ? server.concurrency : 1 };
  }

  /** Without a kind, its accounts have the record that costs a server least. */
  script(kind?: Kind): Script {
    return new Script(this.offer, this.server.random.hex(8), kind);
  }

  async run(histories: readonly History[]): Promise<void> {
    // A server that cannot make an account is another check's to report.
    if (this.#counts.histories === 0) await this.server.newAccount();
    const players = await runHistories(histories, this.#venue);
    this.#counts.histories += players.length;
    for (const { requests } of players) this.#counts.requests += requests;
    const failures = players.flatMap(({ failure }) => failure ?? []).sort((a, b) => a.taken.length - b.taken.length);
    const broken = failures.find(breaksMust);
    if (broken) await this.#report(broken);
    this.#warning ??= failures[0];
  }

  /** Reports a SHOULD that was broken, now that no MUST was. Gives the note of a pass. */
  async conclude(): Promise<string> {
    if (this.#warning) await this.#report({ ...this.#warning, since: performance.now() });
    const { histories, requests } = this.#counts;
    return `${histories} ${histories === 1 ? "history" : "histories"}, ${requests} requests`;
  }

  async #report(found: Failure): Promise<never> {
    const { violation, taken, exchanges } = await shrink(found, this.#venue);
    for (const { sent, ...rest } of exchanges) Object.assign(this.server.scope.record(sent), rest);
    const lines = [violation.message, "The shortest history found:", ...narrate(taken).map((line) => `  ${line}`)];
    throw new Violation(lines.join("\n"), violation.details);
  }
}
