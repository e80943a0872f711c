import { setTimeout as sleep } from "node:timers/promises";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { ROUTES } from "../../../../src/protocol/routes.js";
import type { Server } from "../../driver/server.js";
import { Disguises } from "./disguises.js";
import { MOST_AT_ONCE } from "./guesser.js";
import { expectClosed, FLOOD, isLimitOnAccount, loopholesOf } from "./loopholes.js";
import { meddle } from "./meddling.js";
import { Siege, type Victim } from "./siege.js";

const OVERSHOOTS_TO_FAIL = 8;
const MISSES_TO_PASS = 4;
const MOST_REFILLS = 30;
const DAY_SECONDS = 86_400;
/** A quiet spell lasts for so many of the server's own waits, and between a day and a month. */
const QUIET_WAITS = 250;

/** One for each method. The first is guessed at one by one, and so gives the limit that the others are compared with. */
function victimsOf(server: Server): Victim[] {
  const [first, ...rest] = server.methods;
  const others = rest.length > 0 ? rest : [first];
  return [{ method: first }, ...others.map((method, index) => ({ method, isPending: index === 0 }))];
}

async function expectOwnerStaysIn({ server, account }: Siege): Promise<void> {
  const { path } = ROUTES.listAddresses;
  const body = JSON.stringify(await account.login.seal("listAddresses", {}));
  const { status } = await server.target.sendOnce({ method: "POST", path, body }, server.scope.signal);
  ensure(status === 200 || status === 429, "A stranger's wrong passwords ended the owner's login.", {
    requirement: "ERR-2",
    expected: "200",
    seen: `${status} from ${path}`,
    hint: "Put further guesses off with 429, and leave the account and its logins as they are.",
  });
}

interface Reach {
  readonly judged: number;
  readonly seconds: number;
}

const reachOf = ({ judged, seconds }: Siege): Reach => ({ judged, seconds });

/** By more than a refill of one a second explains. */
const overshoots = (overlapping: Reach, single: Reach): boolean =>
  overlapping.judged > single.judged + 1 + Math.max(0, Math.floor(overlapping.seconds - single.seconds));

async function expectNoOvershoot({ victim, disguises }: Siege): Promise<void> {
  for (let hits = 0, misses = 0; misses < MISSES_TO_PASS; ) {
    const [single, overlapping] = [await Siege.prepare(victim, disguises), await Siege.prepare(victim, disguises)];
    if (!(await single.exhaust())) return;
    const limit = reachOf(single);
    await overlapping.exhaust(limit.judged - 1);
    if (overshoots(overlapping, limit) && (await isLimitOnAccount(overlapping))) hits++;
    else misses++;
    ensure(hits < OVERSHOOTS_TO_FAIL, `Wrong proofs with ${victim.method} pass the limit if they overlap.`, {
      expected: `${limit.judged} judged, as when they come one by one`,
      seen: `${overlapping.judged}, and too many on ${hits} new accounts`,
      hint: "Count a proof in the step that checks the limit, and take that back if the proof is right.",
    });
  }
}

/** Comes back when the 429 says, for as long as that gains more than one guess a second. */
async function expectSlowRefill(siege: Siege): Promise<void> {
  const { target, scope } = siege.server;
  const { advanceClock } = target.hooks;
  for (let refill = 0; refill < MOST_REFILLS && siege.retryAfter < MOST_AT_ONCE; refill++) {
    const before = reachOf(siege);
    const wait = Math.max(1, siege.retryAfter);
    if (wait === 1) await sleep(1000, undefined, { signal: scope.signal });
    else if (advanceClock) await siege.skip(wait);
    else return;
    await siege.exhaust();
    if (siege.judged - before.judged <= siege.seconds - before.seconds + 1) return;
  }
}

/** Leaves the limit with whatever a quiet spell saves up, and near the end of a window of time if it has those. */
async function lieLow(siege: Siege): Promise<void> {
  const wait = siege.retryAfter;
  await siege.skip(Math.min(Math.max(QUIET_WAITS * wait, DAY_SECONDS), 31 * DAY_SECONDS));
  await siege.guess();
  if (wait > 2) await siege.skip(Math.min(wait - 2, DAY_SECONDS));
  siege.countAnew();
}

/** Goes to the limit once more, by a stranger's best way. Gives the siege that did. */
async function expectNoGainOnTheWay(earlier: Siege, limit: number): Promise<Siege> {
  const hasClock = Boolean(earlier.server.target.hooks.advanceClock);
  const siege = hasClock ? earlier : await Siege.prepare(earlier.victim, earlier.disguises);
  if (hasClock) await lieLow(siege);
  siege.circumstances = `, ${hasClock ? "after a quiet spell and " : ""}among a stranger's other requests`;
  const period = Math.ceil(limit / 2);
  while (siege.judged < 2 * MOST_AT_ONCE && (await siege.guess())) {
    if (siege.judged % period === 0) await meddle(siege.account);
  }
  await siege.exhaust();
  return siege;
}

async function expectNothingLogged({ server, ledger }: Siege): Promise<void> {
  const printed = await server.target.hooks.output?.();
  const [leak] = printed ? await ledger.leaksIn(printed) : [];
  ensure(!leak, `The server's output holds ${leak?.name}, as ${leak?.encoding}.`, {
    requirement: "STORE-6",
    hint: "Log the account ID of a request that is put off, and neither its body nor the account.",
  });
}

/** Gives the note for a pass. */
export async function expectGuessesLimited(server: Server): Promise<string> {
  const disguises = new Disguises(server);
  const sieges: Siege[] = [];
  for (const victim of victimsOf(server)) sieges.push(await Siege.prepare(victim, disguises));
  const notes: string[] = [];
  let single: Reach | undefined;
  let limited: { siege: Siege; limit: number } | undefined;
  for (const siege of sieges) {
    await siege.openEarly();
    const isLimited = await siege.exhaust(single && single.judged - 1);
    const reach = reachOf(siege);
    const isOnAccount = isLimited && (await isLimitOnAccount(siege));
    const end = isLimited ? `then 429${isOnAccount ? "" : " for other IDs too"}` : `in ${Math.round(reach.seconds)} s`;
    notes.push(`${reach.judged} with ${siege.victim.method}, ${end}`);
    if (isOnAccount) {
      for (const loophole of loopholesOf(siege)) if (!(await expectClosed(siege, loophole))) await siege.exhaust();
      if (single && overshoots(reach, single)) await expectNoOvershoot(siege);
      if (!siege.victim.isPending) limited = { siege, limit: reach.judged };
    }
    await expectOwnerStaysIn(siege);
    single ??= reach;
  }
  // Last, since a clock that is moved may end the owners' logins.
  const hasClock = Boolean(server.target.hooks.advanceClock);
  // Without a clock it takes a new account, for which the suite's address may be shut out by now.
  const canGoAgain = limited && (hasClock || (await isLimitOnAccount(limited.siege)));
  const last = limited && canGoAgain ? await expectNoGainOnTheWay(limited.siege, limited.limit) : sieges.at(-1);
  if (last) await expectSlowRefill(last);
  // By SRP, a flood costs the server too much for a default run.
  const floods = last?.victim.method === "token" || server.depth > 1;
  if (last && floods && (await isLimitOnAccount(last))) await expectClosed(last, FLOOD);
  for (const siege of sieges) await expectNothingLogged(siege);
  const untried = hasClock ? "" : " Not tried: a quiet spell (--advance-clock).";
  return `Wrong passwords judged for one account: ${notes.join("; ")}.${untried}`;
}
