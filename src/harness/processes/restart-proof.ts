import { setTimeout as sleep } from "node:timers/promises";
import { CouldNotRun } from "../base/outcomes.js";
import type { Witness } from "./hooks.js";
import { cameTrue, POLL_MS } from "./poll.js";
import { isAway } from "./probe.js";
import type { ProcessInfo } from "./process-table.js";
import type { Readiness } from "./readiness.js";
import { isGone, servingProcesses } from "./serving-processes.js";

/** From the end of the hook. */
const PROOF_SECONDS = 20;
/** A witness answers only a few questions, so each wait is twice the last. */
const FIRST_QUESTION_MS = 500;
const CONTROL_PROBES = 8;
/** An old server that has closed its port may still be saving. */
const SAVING_SECONDS = 3;

/** Watches a server from before a restart hook runs, for proof that it went away. See docs/servers.md#restarts. */
export class RestartProof {
  #sawOutage = false;
  #hasClosedItsPort = false;
  #isOver = false;
  readonly #watching: Promise<void>;

  private constructor(
    readonly readiness: Readiness,
    readonly old: readonly ProcessInfo[],
    /** It answers every probe while nobody restarts it. */
    readonly isSteady: boolean,
    readonly witness?: Witness,
  ) {
    this.#watching = this.#watch();
  }

  static async begin(readiness: Readiness, witness?: Witness): Promise<RestartProof> {
    let isSteady = true;
    for (let probes = 0; probes < CONTROL_PROBES && isSteady; probes++) isSteady = !isAway(await readiness.look());
    return new RestartProof(readiness, await servingProcesses(readiness.url), isSteady, witness);
  }

  /** Resolves once the old server is proven to be gone. */
  async require(seconds = PROOF_SECONDS): Promise<void> {
    const hasEnded = () => this.old.length > 0 && this.old.every(isGone);
    const start = performance.now();
    let questionAt = FIRST_QUESTION_MS;
    const hasForgotten = () => {
      if (performance.now() - start < questionAt) return false;
      questionAt *= 2;
      return this.witness?.() ?? false;
    };
    if (!(await cameTrue(() => this.#sawOutage || hasEnded() || hasForgotten(), seconds))) {
      const stayed = this.old.find((each) => !isGone(each));
      const signs = [
        this.isSteady ? `${this.readiness.url} went on answering` : `${this.readiness.url} fails without the hook too`,
        ...(stayed ? [`process ${stayed.pid} (${stayed.name}) still serves it`] : []),
      ];
      throw new CouldNotRun(
        `Nothing shows that the --restart hook restarted the server: in the ${seconds} s after it, ` +
          `${signs.join(", and ")}. Have the hook stop the server before it starts the next: see docs/servers.md#restarts.`,
      );
    }
    if (this.#hasClosedItsPort && this.old.length > 0) await cameTrue(hasEnded, SAVING_SECONDS);
  }

  end(): Promise<void> {
    this.#isOver = true;
    return this.#watching;
  }

  async #watch(): Promise<void> {
    for (; this.isSteady && !this.#isOver && !this.#sawOutage; await sleep(POLL_MS)) {
      const first = await this.readiness.look();
      this.#hasClosedItsPort = first.state === "closed";
      // One lost connection may be chance, and a slow answer or a 429 is no sign at all.
      this.#sawOutage = this.#hasClosedItsPort || (isAway(first) && isAway(await this.readiness.look()));
    }
  }
}
