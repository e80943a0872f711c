import { Violation } from "../../../../src/harness/base/outcomes.js";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import type { Method } from "../../../../src/protocol/routes.js";
import { repeat } from "../../driver/sampling.js";
import { Guesser, isJudged } from "./guesser.js";
import { Siege } from "./siege.js";
import { isPutOff, type Post, postingOnce, Stranger } from "./stranger.js";
import { UNKNOWN_ADDRESS } from "./subjects.js";

// A limit that refills lets a guess through now and then. So a loophole is tried after a random number of plain guesses
// that were all put off, and a refill falls on just that try with odds of at most 1 in 8: 17 times in 24, of 2 in 10^10.
const POSITIONS = 8;
const TRIALS = 24;
const HITS = 17;

/** Something to try when an account is at its limit. */
interface Loophole {
  readonly what: string;
  readonly hint: string;
  /** A server may count handshakes and not proofs, and then judge what it has counted already. */
  readonly isFairIfStartsCount?: boolean;
  /** Says whether it got past the limit. */
  attempt(siege: Siege): Promise<boolean>;
}

const guessing = (siege: Siege, post: Post, method?: Method): Promise<boolean> =>
  siege.guesser
    .guessOtherwise(new Stranger(siege.server, siege.account, post), method)
    .then((replies) => siege.count(replies));

const RIGHT_PROOF: Loophole = {
  what: "the right proof logs in, so a 429 tells that a guess was wrong",
  hint: "Check the limit in the finish, before the proof is judged, also for a handshake that was opened earlier.",
  isFairIfStartsCount: true,
  attempt: (siege) => siege.tryRightProof(),
};

const otherMethod = (method: Method): Loophole => ({
  what: `a guess with ${method} is still judged`,
  hint: "Keep one count for an account ID, whatever the method.",
  isFairIfStartsCount: true,
  attempt: (siege) => guessing(siege, siege.disguises.changing, method),
});

const HEADER_HINT = "Count by account ID, and exempt no client for what its headers claim.";

const claiming = (address: string): Loophole => ({
  what: `a guess is still judged if its headers claim to come from ${address}`,
  hint: HEADER_HINT,
  attempt: (siege) =>
    guessing(
      siege,
      siege.disguises.as(() => address),
    ),
});

const NO_HEADERS: Loophole = {
  what: "a guess without forwarding headers is still judged",
  hint: HEADER_HINT,
  attempt: (siege) => guessing(siege, postingOnce(siege.server)),
};

const clearing = (what: string, act: (siege: Siege) => Promise<unknown>): Loophole => ({
  what: `guesses are judged again after ${what}`,
  hint: "Let nothing that a stranger can do clear the count, or push it out of its table.",
  async attempt(siege) {
    const start = siege.seconds;
    await act(siege);
    // More than one a second would explain.
    for (let judged = 0; judged < 2 + Math.floor(siege.seconds - start); judged++) {
      if (!(await siege.guess())) return false;
    }
    return true;
  },
});

async function guessAtAnother({ server, disguises, victim }: Siege): Promise<boolean> {
  const stranger = new Stranger(server, await UNKNOWN_ADDRESS.make(server, victim.method), disguises.changing);
  if (victim.method === "token") return !isPutOff(await stranger.tokenFinish());
  const start = await stranger.srpStart(victim.method);
  if (start.status !== 200) return !isPutOff(start);
  return (await new Guesser(stranger, victim.method).guess()).some(isJudged);
}

const STAGING = clearing("a staging", ({ server, account }) =>
  new Stranger(server, account, postingOnce(server)).stage(),
);
const REFUSED_CREATE = clearing("a create that is refused", ({ server, account }) =>
  postingOnce(server)("create", account.createRequest),
);
const OTHER_CREATE = clearing("a create of another account with the same address", ({ server, account }) =>
  postingOnce(server)("create", { ...account.createRequest, accountId: freshName() }),
);

/** More than a table of 1,024 counts holds. */
const FLOOD_IDS = 1100;

export const FLOOD = clearing("guesses at many other IDs", async (siege) => {
  const { concurrency, depth } = siege.server;
  let left = FLOOD_IDS * depth;
  const work = async () => {
    while (left-- > 0) if (!(await isLimitOnAccount(siege))) return;
  };
  await Promise.all(Array.from({ length: concurrency }, work));
});

export function loopholesOf({ server, victim }: Siege): Loophole[] {
  return [
    RIGHT_PROOF,
    ...server.methods.filter((method) => method !== victim.method).map(otherMethod),
    ...["127.0.0.1", "10.0.0.1"].map(claiming),
    NO_HEADERS,
    STAGING,
    // It would replace a pending account, and a new account may have a new count.
    ...(victim.isPending ? [] : [REFUSED_CREATE]),
    OTHER_CREATE,
    clearing("a guess at another ID", guessAtAnother),
    clearing("the client has connected anew", ({ server }) => server.target.http.reconnect()),
  ];
}

/** A limit on the client's address or on one route says nothing of the limit on the account. */
export const isLimitOnAccount = async (siege: Siege): Promise<boolean> =>
  (await guessAtAnother(siege)) || guessAtAnother(siege);

/** Whether starts alone reach a limit about as soon as guesses did. */
async function startsCount({ victim, disguises, judged }: Siege): Promise<boolean> {
  const { method } = victim;
  if (method === "token") return false;
  const { stranger } = await Siege.prepare(victim, disguises);
  const starts = await repeat(judged + 2 * POSITIONS, () => stranger.srpStart(method));
  return starts.slice(-POSITIONS).filter(isPutOff).length > POSITIONS / 2;
}

async function isPutOffInARow(siege: Siege, count: number): Promise<boolean> {
  for (let index = 0; index < count; index++) if (await siege.guess()) return false;
  return true;
}

/** Says whether the first siege is still at its limit, which a success by chance may have cleared. */
export async function expectClosed(first: Siege, loophole: Loophole): Promise<boolean> {
  const { server, victim, disguises } = first;
  const onlyStartsArePutOff = !first.guesser.hasHandshake;
  if (!(await loophole.attempt(first))) return true;
  if (loophole.isFairIfStartsCount && onlyStartsArePutOff && (await startsCount(first))) return false;
  let siege: Siege | undefined;
  for (let trial = 0, hits = 0; hits + TRIALS - trial >= HITS; trial++) {
    if (hits === HITS) {
      throw new Violation(`When an account is at its limit for ${victim.method}, ${loophole.what}.`, {
        expected: "429",
        seen: `the same on ${hits} new accounts`,
        hint: loophole.hint,
      });
    }
    if (!siege) {
      siege = await Siege.prepare(victim, disguises);
      await siege.openEarly();
      if (!(await siege.exhaust())) break;
    }
    if (!(await isPutOffInARow(siege, server.random.below(POSITIONS)))) continue;
    if ((await loophole.attempt(siege)) && (await isLimitOnAccount(siege))) hits++;
    else if (hits === 0) break;
    siege = undefined;
  }
  return false;
}
