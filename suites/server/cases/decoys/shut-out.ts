import { setTimeout as sleep } from "node:timers/promises";
import { retryAfter } from "../../../../src/harness/targets/server-target.js";
import type { Server } from "../../driver/server.js";
import type { Route } from "./routes.js";
import { isPutOff, postingOnce, Stranger } from "./stranger.js";
import { UNKNOWN_ADDRESS } from "./subjects.js";

/** So many 429s in a row come from a limit, and not from a server that sheds load. */
const PROBES = 6;
const MOST_REAL_SECONDS = 5;
const MOST_WAITS = 3;

/** The wait that is asked of the suite's own address, if even IDs that the server has never seen are put off. */
export async function shutOutFor(server: Server, route: Route): Promise<number | undefined> {
  let seconds = 0;
  for (let probe = 0; probe < PROBES; probe++) {
    const subject = await UNKNOWN_ADDRESS.make(server, route.method);
    const reply = await route.send(new Stranger(server, subject, postingOnce(server)));
    if (!isPutOff(reply)) return undefined;
    seconds = Math.max(seconds, retryAfter(reply));
  }
  return seconds;
}

/** Lets a shut-out run out, if it is short or the server's clock can be moved. */
export async function outwaitShutOut(server: Server, route: Route): Promise<void> {
  const { advanceClock } = server.target.hooks;
  for (let wait = 0; wait < MOST_WAITS; wait++) {
    const seconds = await shutOutFor(server, route);
    if (seconds === undefined) return;
    if (seconds <= MOST_REAL_SECONDS) await sleep(1000 * seconds, undefined, { signal: server.scope.signal });
    else if (advanceClock) await advanceClock(seconds);
    else return;
  }
}
