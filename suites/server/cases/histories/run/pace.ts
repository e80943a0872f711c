import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Act } from "../../../../shared/model/requests.js";

const SAMPLES = 15;
/** A timer is no more exact than this. */
const TIMER_MS = 2;

/** How long each kind of request takes on this server. */
export class Pace {
  readonly #latest = new Map<Act, number[]>();

  note(act: Act, milliseconds: number): void {
    this.#latest.set(act, [...(this.#latest.get(act) ?? []), milliseconds].slice(-SAMPLES));
  }

  /** Resolves when this share of such a request's time has passed. Load only adds time, so the quicker ones count. */
  async wait(act: Act, share: number): Promise<void> {
    const times = (this.#latest.get(act) ?? []).toSorted((a, b) => a - b);
    const milliseconds = share * (times[Math.floor(times.length / 4)] ?? 0);
    const end = performance.now() + milliseconds;
    if (milliseconds > TIMER_MS) await sleep(milliseconds - TIMER_MS / 2);
    while (performance.now() < end) await nextTurn();
  }
}
