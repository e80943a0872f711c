import { ensure, setUp, Violation } from "../../../src/harness/base/outcomes.js";
import { type SrpCheck, type SrpContext, shortDeadline, sideCheck } from "../cases/context.js";
import type { Identification } from "../cases/identification.js";
import { probeOf } from "../cases/identify-server.js";
import { reachesM1, Unknowable } from "../cases/study.js";
import { bytesOf } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { offerOfM1, offerOfM2, type Pending, SelfLogins } from "../driver/self-login.js";
import { CLIENT, first, hexOf, SERVER, type Side } from "../driver/sides.js";
import { ANY, type Wish } from "../driver/wishes.js";
import { hashLength } from "../model/formulas/hashes.js";

/** A side that compares as many bytes as it gets takes one byte in 256, and is found with odds of 99%. */
const ONE_BYTE_TRIES = 1200;
const HONEST_TRIES = 3;
const USUAL_LENGTHS = [20, 32, 64];

const flipped = (position: (length: number) => number) => (proof: Uint8Array) =>
  proof.map((byte, i) => (i === position(proof.length) ? byte ^ 1 : byte));

const SPOILS: Record<string, (proof: Uint8Array) => Uint8Array> = {
  "with one bit of its first byte changed": flipped(() => 0),
  "with one bit of a middle byte changed": flipped((length) => length >> 1),
  "with one bit of its last byte changed": flipped((length) => length - 1),
  "of zeros": (proof) => proof.map(() => 0),
  "cut to its first half": (proof) => proof.subarray(0, proof.length >> 1),
  "that is empty": () => new Uint8Array(),
};

/** A handshake of the suite's own, up to the proof. Without a way to the right one, it has a stand-in of that length. */
async function pendingWith(peer: Peer, wish?: Wish): Promise<Pending> {
  const { library, side, dialect } = peer;
  const handshake = await setUp("start a handshake", () => peer.handshake(wish));
  const { values } = first(handshake.readings);
  const length = handshake.M1 ? bytesOf(handshake.M1).length : hashLength(dialect.hash);
  const offer = side === SERVER ? offerOfM1(library, { A: hexOf(values, "A") }) : offerOfM2(library);
  return { proof: values[side.checks] ?? library.scope.random.bytes(length), offer };
}

/** The first way to a right proof that the side is seen to accept: by the suite's formulas, or from its other side. */
async function rightProofs({ library, study }: SrpContext, side: Side, found: Identification) {
  const name = side.checks;
  const ways: (() => Promise<Pending | undefined>)[] = [];
  if (found.dialect.formulas[name]) {
    const peer = reachesM1(found) ? await study.peer(library, side) : new Peer(library, side, found.dialect);
    ways.push(() => pendingWith(peer, side === SERVER && !reachesM1(found) ? probeOf(found.dialect) : undefined));
  }
  ways.push(async () => {
    if (!(await study.worksWithItself(library))) return undefined;
    return setUp("log in to itself", () => new SelfLogins(library).pending(name));
  });
  for (const way of ways) {
    for (let tries = 0; tries < HONEST_TRIES; tries++) {
      const pending = await way();
      if (await pending?.offer(pending.proof)) return way;
    }
  }
  return undefined;
}

/** What can be sent with no right proof to start from. It can show a fault, and cannot show that there is none. */
async function tryBlindly({ library, study }: SrpContext, peer: Peer): Promise<never> {
  const name = peer.side.checks;
  const { random } = library.scope;
  const isRefused = async (proof: Uint8Array) => !(await (await pendingWith(peer, ANY)).offer(proof));
  for (const length of new Set([(await pendingWith(peer, ANY)).proof.length, ...USUAL_LENGTHS])) {
    ensure(await isRefused(random.bytes(length)), `It accepted random bytes as ${name}.`);
    ensure(await isRefused(new Uint8Array(length)), `It accepted an ${name} of zeros.`);
  }
  ensure(await isRefused(new Uint8Array()), `It accepted an ${name} that is empty.`);
  const end = shortDeadline(study);
  for (let tries = 0; tries < ONE_BYTE_TRIES && Date.now() <= end; tries++) {
    ensure(await isRefused(random.bytes(1)), `It accepted an ${name} of one byte.`);
  }
  throw new Unknowable(
    `It refuses an ${name} that is random, empty or short, but the suite has no right one to spoil.`,
  );
}

/** Sends each spoilt proof in a handshake of its own. */
async function expectRefusals(context: SrpContext, side: Side): Promise<void> {
  const { library, study } = context;
  const found = await study.asMuchAsKnown(library, side);
  const { failure } = study.resultFor(side);
  // A server that takes any M1 has no dialect to find, and the search says so.
  if (failure instanceof Violation && failure.details.requirement === "SRPLIB-8") throw failure;
  const next = await rightProofs(context, side, found);
  if (!next) return tryBlindly(context, new Peer(library, side, found.dialect));
  for (const [how, spoil] of Object.entries(SPOILS)) {
    const pending = await next();
    if (!pending) throw new Unknowable("Its server gave no M2.");
    ensure(!(await pending.offer(spoil(pending.proof))), `It accepted an ${side.checks} ${how}.`);
  }
}

const hint =
  "Compare the whole proof, and its length. If the library returns a boolean, the adapter has to refuse on false.";

export const refusesWrongM1: SrpCheck = sideCheck(
  SERVER,
  "refuses-wrong-m1",
  { covers: ["SRPLIB-8"], hint },
  (context) => expectRefusals(context, SERVER),
);

export const refusesWrongM2: SrpCheck = sideCheck(
  CLIENT,
  "refuses-wrong-m2",
  { covers: ["SRPLIB-9"], hint },
  (context) => {
    context.library.adapter.need("clientVerify");
    return expectRefusals(context, CLIENT);
  },
);
