import { CouldNotRun, ensure } from "../../../../src/harness/base/outcomes.js";
import type { Server } from "../../driver/server.js";
import { SignTest, shuffled } from "./chance.js";
import { expectUsualAnswer, type Route } from "./routes.js";
import { isPutOff, postingOnce, Stranger } from "./stranger.js";
import { forLongRuns, type Kind, REAL, type Subject, UNKNOWN_ADDRESS } from "./subjects.js";

/** DECOY-5. */
export const MARGIN_MS = 10;
/** Six pairs within the margin bring a test this low. One that leans in five pairs of six gets here once in 1,000. */
const GIVE_UP = 0.005;
const MOST_ROUNDS = 400;
/** A server that sheds every nth request could otherwise spoil every pair. */
const RETRIES = 2;

const keyOf = ({ method }: Route, { name }: Kind): string => `${name}, ${method === "token" ? "token" : "srp"}`;

function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * values.length)] ?? 0;
}

/** By how much the real thing took longer than one kind of decoy, pair by pair. */
class Gaps {
  readonly values: number[] = [];
  /** Pairs that met a 429 since the last whole one. */
  lost = 0;
  readonly #tests = [1, -1].map((sign) => ({ sign, test: new SignTest() }));

  constructor(
    readonly kind: Kind,
    readonly depth: number,
  ) {}

  add(gap: number): void {
    this.values.push(gap);
    this.lost = 0;
    for (const { sign, test } of this.#tests) {
      const leans = sign * gap > MARGIN_MS;
      test.add(Number(leans), Number(!leans));
    }
  }

  get isProved(): boolean {
    return this.#tests.some(({ test }) => test.isProved);
  }

  get isOpen(): boolean {
    return this.#tests.some(({ test }) => test.wealth > GIVE_UP ** this.depth);
  }
}

/** Times requests. A subject that has met a 429 is replaced, so that a strict limit on one account costs no wait. */
export class Stopwatch {
  readonly #subjects = new Map<string, Subject>();
  /** Of each pair from its own median. */
  readonly #deviations: number[] = [];
  #putOffSince?: number;

  constructor(readonly server: Server) {
    server.slowMail();
  }

  get pairs(): number {
    return this.#deviations.length;
  }

  /** The gap that would have put five pairs of six beyond the margin, in the noise that was met. */
  get visibleGap(): number {
    return Math.ceil(MARGIN_MS + quantile(this.#deviations.map(Math.abs), 2 / 3));
  }

  async expectSameTime(route: Route): Promise<void> {
    const all = forLongRuns(this.server, route.decoys).map((kind) => new Gaps(kind, this.server.depth));
    for (let round = 0; round < MOST_ROUNDS && all.some(({ isOpen }) => isOpen); round++) {
      const open = all.filter(({ isOpen }) => isOpen);
      await this.#addPairs(route, open);
      for (const { isProved, kind, values } of open) {
        const median = quantile(values, 0.5);
        const gap = `${Math.abs(median).toFixed(1)} ms ${median > 0 ? "sooner" : "later"}`;
        ensure(!isProved, `The answer to ${route.name} comes ${gap} for ${kind.name} than for the real thing.`, {
          expected: `a median difference of at most ${MARGIN_MS} ms`,
          seen: `a median of ${gap} over ${values.length} pairs in random order`,
        });
      }
    }
    for (const { values, isOpen } of all) {
      if (isOpen && values.length < MOST_ROUNDS / 10) throw new CouldNotRun(`Too many 429s to time ${route.name}.`);
      const median = quantile(values, 0.5);
      this.#deviations.push(...values.map((gap) => gap - median));
    }
  }

  async #addPairs(route: Route, open: readonly Gaps[]): Promise<void> {
    const times = new Map<Kind, number | undefined>();
    const kinds = [REAL, ...open.map(({ kind }) => kind)];
    // Made beforehand, since the work of making one would slow the request after it.
    for (const kind of kinds) await this.#subject(route, kind);
    for (const kind of shuffled(this.server.random, kinds)) times.set(kind, await this.#time(route, kind));
    for (const gaps of open) {
      const [real, decoy] = [times.get(REAL), times.get(gaps.kind)];
      if (real !== undefined && decoy !== undefined) gaps.add(real - decoy);
      else if (++gaps.lost > 1) {
        // The two may be reaching their limits in turn.
        for (const kind of [REAL, gaps.kind]) this.#subjects.delete(keyOf(route, kind));
      }
    }
  }

  async #subject(route: Route, kind: Kind): Promise<Subject> {
    const subject = this.#subjects.get(keyOf(route, kind)) ?? (await kind.make(this.server, route.method));
    this.#subjects.set(keyOf(route, kind), subject);
    return subject;
  }

  async #time(route: Route, kind: Kind): Promise<number | undefined> {
    const { server } = this;
    const stranger = new Stranger(server, await this.#subject(route, kind), postingOnce(server));
    let reply = await route.send(stranger);
    for (let retry = 0; retry < RETRIES && isPutOff(reply); retry++) reply = await route.send(stranger);
    await expectUsualAnswer(route, kind, reply);
    // One kind is new each time, since a server may be slow only to make a decoy up, and then keep it.
    const isAlwaysNew = kind === UNKNOWN_ADDRESS;
    if (isPutOff(reply) || isAlwaysNew) this.#subjects.delete(keyOf(route, kind));
    if (isAlwaysNew && isPutOff(reply)) {
      // This limit is not on the subject, so only waiting helps.
      this.#putOffSince ??= performance.now();
      await server.target.waitOut(reply, this.#putOffSince, server.scope.signal);
    } else if (isAlwaysNew) this.#putOffSince = undefined;
    return isPutOff(reply) ? undefined : reply.milliseconds;
  }
}
