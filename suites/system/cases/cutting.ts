import type { Meddler, Turn } from "../driver/takes.js";

/** The line comes back after so many tries, or so long, for a client that never gives up. */
const OUTAGE = { requests: 4, ms: 3000 };

interface Cut {
  readonly turn: Turn;
  /** The server has got the request. */
  readonly isLate: boolean;
  /** The requests after it are lost too. */
  readonly lasts: boolean;
}

export function cutting({ turn: { key }, isLate, lasts }: Cut): Meddler {
  let since: number | undefined;
  let lost = 0;
  return async ({ key: current, request }, forward) => {
    if (since === undefined && current === key) {
      if (isLate) await forward(request);
      since = performance.now();
      return "drop";
    }
    const isDown = lasts && since !== undefined && performance.now() - since < OUTAGE.ms && lost++ < OUTAGE.requests;
    return isDown ? "drop" : forward(request);
  };
}
