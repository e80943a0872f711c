import { toHex } from "../../../../src/crypto/bytes.js";
import { ensure, Skip, Violation } from "../../../../src/harness/base/outcomes.js";
import { retryAfter, type ServerTarget } from "../../../../src/harness/targets/server-target.js";
import type { Reply } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import { mailedCodes } from "../secrets/mailed-codes.js";
import { SignTest, shuffled } from "./chance.js";
import { Guesser, MOST_AT_ONCE } from "./guesser.js";
import { traitsOf } from "./likeness.js";
import { expectUsualAnswer, type Route, routesOf, srpMethodsOf } from "./routes.js";
import { outwaitShutOut, shutOutFor } from "./shut-out.js";
import { isPutOff, postingOnce, Stranger } from "./stranger.js";
import { DELETED, forLongRuns, type Kind, REAL, type Subject } from "./subjects.js";

/** How many requests a run has if no 429 comes, at depth 1. */
const REACH = { start: 40, finish: MOST_AT_ONCE + 8, staging: 40 };
/** A server may have counted what it took to make the subjects: one login, and two mails. */
const SLACK = { start: 1, finish: 1, staging: 2 };
/** A run goes on for so many rounds that are put off, to see whether the 429s are alike. */
const ROUNDS_AT_THE_LIMIT = 8;
/** So that it takes three runs to prove a difference, and a window of time that ends in one of them proves nothing. */
const MOST_FROM_ONE_RUN = 20;
const MOST_RUNS = 64;
const RUN_SECONDS = 20;

/** New subjects for one run of requests: the real thing, and decoys. */
export interface Cast {
  readonly route: Route;
  readonly subjects: ReadonlyMap<Kind, Subject>;
}

async function makeCast(server: Server, route: Route, decoys: readonly Kind[]): Promise<Cast> {
  const subjects = new Map<Kind, Subject>();
  for (const kind of [REAL, ...decoys]) subjects.set(kind, await kind.make(server, route.method));
  return { route, subjects };
}

/** For the runs of wrong proofs, or for those of starts and stagings. */
export async function makeCasts(server: Server, areProofs: boolean): Promise<Cast[]> {
  const isDeep = server.depth > 1;
  const srp = srpMethodsOf(server);
  // The SRP methods share their routes, so at depth 1 the seed chooses one.
  const chosen = srp[server.random.below(srp.length || 1)];
  const methods = server.methods.filter((method) => isDeep || method === "token" || method === chosen);
  const casts: Cast[] = [];
  for (const route of routesOf(server, methods).filter(({ step }) => (step === "finish") === areProofs)) {
    // SRP costs most, so at depth 1 it leaves a deleted account to `token`.
    const isSpared = !isDeep && route.step !== "staging" && route.method !== "token" && methods.includes("token");
    const decoys = forLongRuns(server, route.decoys).filter((kind) => !isSpared || kind !== DELETED);
    casts.push(await makeCast(server, route, decoys));
  }
  return casts;
}

const reserved = new WeakMap<ServerTarget, Cast[]>();

/** Making subjects takes logins, so they are made before any check gets the suite's own address shut out. */
export async function reserveCasts(server: Server): Promise<Cast[]> {
  const casts = reserved.get(server.target) ?? (await makeCasts(server, true));
  reserved.set(server.target, casts);
  return casts;
}

interface Answered {
  readonly subject: Subject;
  readonly replies: readonly Reply[];
}

/** What `one` met in a round and `other` did not. */
function signsOf({ step }: Route, one: Answered, other: Answered): string[] {
  return [...new Map(one.replies.map((reply) => [reply.path, reply]))].flatMap(([path, reply]) => {
    const twin = other.replies.findLast((each) => each.path === path);
    if (!twin || !isPutOff(reply)) return [];
    if (!isPutOff(twin)) return [`a 429 from ${path}`];
    // The mails that made the subjects can decide which of two limits a staging meets first, and so its words and wait.
    const isComparable = step !== "staging";
    const twins = traitsOf(twin, other.subject);
    const traits = [...traitsOf(reply, one.subject)]
      .filter(([name, value]) => value !== twins.get(name) && (isComparable || /^(status|header names)$/.test(name)))
      .map(([name, value]) => `a 429 from ${path} with the ${name} ${value}`);
    const waitsLonger = isComparable && retryAfter(reply) > 2 * retryAfter(twin) + 2;
    return [...traits, ...(waitsLonger ? [`a far longer Retry-After from ${path}`] : [])];
  });
}

/** How often each sign was met by the real thing alone, and by one decoy alone. */
class Tally {
  readonly signs = new Map<string, { real: number; decoy: number }>();
  roundsAtTheLimit = 0;
  /** In which neither was put off. */
  roundsServed = 0;
  /** Requests about the real thing that were not put off. */
  realServed = 0;

  add(route: Route, real: Answered, decoy: Answered): void {
    const met = { real: signsOf(route, real, decoy), decoy: signsOf(route, decoy, real) };
    for (const side of ["real", "decoy"] as const) {
      for (const sign of met[side]) {
        const counts = this.signs.get(sign) ?? { real: 0, decoy: 0 };
        this.signs.set(sign, { ...counts, [side]: counts[side] + 1 });
      }
    }
    if ([real, decoy].every(({ replies }) => replies.some(isPutOff))) this.roundsAtTheLimit++;
    if (![real, decoy].some(({ replies }) => replies.some(isPutOff))) this.roundsServed++;
    if (!real.replies.some(isPutOff)) this.realServed++;
  }

  get lead(): number {
    return Math.max(0, ...[...this.signs.values()].map(({ real, decoy }) => Math.abs(real - decoy)));
  }
}

/** Sends the same requests for each subject, round by round and in random order, until they are all put off. */
async function run(server: Server, { route, subjects }: Cast): Promise<Map<Kind, Tally>> {
  const actors = [...subjects].map(([kind, subject]) => {
    const stranger = new Stranger(server, subject, postingOnce(server));
    const guesser = new Guesser(stranger, route.method);
    const send = async () => (route.step === "finish" ? guesser.guess() : [await route.send(stranger)]);
    return { kind, subject, send, replies: [] as Reply[], tally: new Tally() };
  });
  const [real, ...decoys] = actors;
  const reach = REACH[route.step] * (route.step === "finish" ? 1 : server.depth);
  const end = performance.now() + 1000 * RUN_SECONDS * server.depth;
  for (let round = 0; real && performance.now() < end; round++) {
    const open = decoys.filter(({ tally: { lead, roundsAtTheLimit } }) => {
      const isSettled = roundsAtTheLimit >= ROUNDS_AT_THE_LIMIT || lead >= MOST_FROM_ONE_RUN + SLACK[route.step];
      return !isSettled && round < reach + (lead > 0 ? MOST_FROM_ONE_RUN : 0);
    });
    if (open.length === 0) break;
    const queue = shuffled(server.random, [real, ...open]).values();
    const work = async () => {
      for (const actor of queue) {
        actor.replies = await actor.send();
        for (const reply of actor.replies) await expectUsualAnswer(route, actor.kind, reply);
      }
    };
    await Promise.all(Array.from({ length: server.concurrency }, work));
    for (const decoy of open) decoy.tally.add(route, real, decoy);
  }
  return new Map(decoys.map(({ kind, tally }) => [kind, tally]));
}

/** Repeats the run on new subjects for as long as one side keeps meeting the sign that the other does not. */
async function pursue(server: Server, route: Route, kind: Kind, sign: string, first: Tally): Promise<void> {
  const { real = 0, decoy = 0 } = first.signs.get(sign) ?? {};
  const [side, other] = real > decoy ? (["real", "decoy"] as const) : (["decoy", "real"] as const);
  const test = new SignTest();
  let tally: Tally | undefined = first;
  for (let runs = 1; runs <= MOST_RUNS; runs++) {
    const counts = tally?.signs.get(sign) ?? { real: 0, decoy: 0 };
    const before = test.wealth;
    test.add(Math.min(Math.max(counts[side] - SLACK[route.step], 0), MOST_FROM_ONE_RUN), counts[other]);
    if (test.isProved) {
      const names = { real: "the real thing", decoy: kind.name };
      throw new Violation(`With ${route.name} repeated, ${names[side]} meets ${sign} where ${names[other]} does not.`, {
        expected: "the same 429s for both",
        seen: `the same difference in ${runs} runs on new subjects, and ${counts[side]} times in the last`,
      });
    }
    if (test.wealth <= 1 || test.wealth === before) return;
    await outwaitShutOut(server, route);
    tally = (await run(server, await makeCast(server, route, [kind]))).get(kind);
  }
}

/** Each staging that was answered has had one code mailed, so any further code is from a 429. */
function expectNoMailWhenPutOff(server: Server, { address }: Subject, served: number): Promise<void> {
  return server.onceMailHasSettled(() => {
    const codes = new Set(mailedCodes(server, "reset", address).map(toHex)).size;
    ensure(codes <= served, "A staging that got a 429 had a code mailed.", {
      requirement: "ERR-2",
      expected: `${served} codes`,
      seen: `${codes}`,
      hint: "Look at every limit before any of the work.",
    });
  });
}

/** Gives what the run came to, or nothing if the suite was shut out before it could compare. */
async function compare(server: Server, cast: Cast): Promise<string | undefined> {
  const { route, subjects } = cast;
  await outwaitShutOut(server, route);
  const tallies = await run(server, cast);
  for (const [kind, tally] of tallies) {
    for (const sign of tally.signs.keys()) await pursue(server, route, kind, sign, tally);
  }
  const all = [...tallies.values()];
  const rounds = Math.min(...all.map(({ roundsServed }) => roundsServed));
  if (rounds === 0) return undefined;
  if (all.every(({ roundsAtTheLimit }) => roundsAtTheLimit < ROUNDS_AT_THE_LIMIT))
    return `no limit in ${rounds} rounds`;
  if ((await shutOutFor(server, route)) !== undefined) return `${rounds} rounds, and then all IDs were put off`;
  const real = subjects.get(REAL);
  if (real && route.step === "staging") {
    await expectNoMailWhenPutOff(server, real, Math.max(...all.map(({ realServed }) => realServed)));
  }
  return `the same limit after ${rounds} rounds`;
}

/** Gives the note for a pass. */
export async function expectSameThrottling(server: Server, casts: readonly Cast[]): Promise<string> {
  const compared: string[] = [];
  const missed: string[] = [];
  for (const cast of casts) {
    const outcome = await compare(server, cast);
    if (outcome) compared.push(`${cast.route.name}: ${outcome}`);
    else missed.push(cast.route.name);
  }
  const gap = `Not compared, since 429s shut the suite out: ${missed.join(", ")}.`;
  if (compared.length === 0) {
    throw new Skip(
      "hook",
      `${gap} Give --advance-clock, relax the limit on client addresses, or run this check alone.`,
    );
  }
  return `Compared ${compared.join("; ")}.${missed.length > 0 ? ` ${gap}` : ""}`;
}
