import { setUp, Violation, type ViolationDetails } from "../../../../src/harness/base/outcomes.js";
import { type Method, ROUTES, type RouteName } from "../../../../src/protocol/routes.js";
import { expectSuccess, type Reply } from "../../driver/reply.js";
import { Server } from "../../driver/server.js";
import { type Itinerary, type Stop, sendHonestly, tour } from "../../driver/tour.js";
import { Ledger } from "./ledger.js";

/** Sends what it likes, and last a request that has to succeed as the honest one would. */
export type Auditor = (stop: Stop, ledger: Ledger) => Promise<Reply>;

const WRITES: readonly RouteName[] = ["verifyAddress", "addAddress", "markAddress", "removeAddress", "changePassword"];

/** The fewest tours that log in by each method on offer, and carry each kind of record on each route. */
export function methodPairs({ methods }: Server): (readonly [Method, Method])[] {
  const [first, last = first] = [methods[0], methods.at(-1)];
  const back = last === "token" && first !== last ? [[last, methods.at(-2) ?? first] as const] : [];
  return [[first, last], ...back];
}

async function audit(server: Server, visit: Auditor, what: string, itinerary: Itinerary, details?: ViolationDetails) {
  const ledger = new Ledger(server);
  async function visitAndJudge(stop: Stop): Promise<Reply> {
    const { route, account, login } = stop;
    const when = `after ${what} to ${ROUTES[route].path}`;
    // The only login after the reset is about to end.
    if (login && route === "deleteAccount")
      await ledger.expectState(account, login, `after a reset by ${what}`, details);
    const reply = await visit(stop, ledger);
    const result = await expectSuccess(reply, what, details);
    if (route !== "srpFinish") await ledger.enter(route, await stop.honestBody(), result, when);
    if (login && WRITES.includes(route)) await ledger.expectState(account, login, when, details);
    return reply;
  }
  await tour(server, visitAndJudge, what, itinerary);
  return () => ledger.ensureMail(what, details);
}

/**
 * A tour in which each request has to have exactly its effect. If that fails, an ordinary tour decides whether `visit`
 * or the itinerary is the cause: a server that fails both has a fault that is another check's to report.
 */
export async function auditedTour(
  server: Server,
  visit: Auditor,
  what: string,
  itinerary: Itinerary = {},
  details?: ViolationDetails,
): Promise<void> {
  try {
    const ensureMail = await audit(server, visit, what, itinerary, details);
    ensureMail();
    server.scope.atEnd(ensureMail);
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    await blameOnlyIfOrdinaryUseWorks(server, itinerary);
    throw error;
  }
}

/** It leaves no trace, so that the failure's own exchanges are shown. */
function blameOnlyIfOrdinaryUseWorks({ target, scope }: Server, { methods }: Itinerary): Promise<void> {
  const quiet = new Server(target, { ...scope, record: (sent) => ({ sent }) });
  return setUp("take an account through every route", async () => {
    (await audit(quiet, sendHonestly, "a correct request", { methods }))();
  });
}
