import { CouldNotRun, Skip, Violation } from "../../../src/harness/base/outcomes.js";
import type { Account } from "../driver/accounts.js";
import { isFailure, type Library } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { canLogInToItself, SelfLogins } from "../driver/self-login.js";
import { type Shortening, ShortWire } from "../driver/short-wire.js";
import { type Choose, first, type Side } from "../driver/sides.js";
import type { Wish } from "../driver/wishes.js";
import { describeZero, unavoidableZeros, type Zero, zeroId, zerosIn } from "../driver/zeros.js";
import { type Dialect, slotsOf } from "../model/dialects/dialect.js";
import { widthOf } from "../model/formulas/groups.js";
import type { Value } from "../model/formulas/terms.js";
import { isSigned, valueIn } from "../model/formulas/widths.js";

/** Chance leaves so many handshakes without a given leading zero byte less than once in a billion runs. */
const MOST_SAMPLES = 6000;
/** The least chance of a zero byte and then a digit that is not zero. */
const CHANCE = 15 / 4096;

/** Those that depend on both A and B. */
const LATE_VALUES: readonly Value[] = ["u", "S", "K", "M1", "M2"];

/** Where the suite has to commit to widths before the library answers, each handshake tries the next choice. */
class Guess {
  #index = 0;
  #count = 1;

  readonly choose: Choose = (options) => {
    this.#count = Math.max(this.#count, options.length);
    return first(options.slice(Math.min(this.#index, options.length - 1)));
  };

  get isSpent(): boolean {
    return this.#index >= this.#count;
  }

  restart(): void {
    this.#index = 0;
    this.#count = 1;
  }

  ruleOut(): void {
    this.#index++;
  }
}

/**
 * Tries one side of a library on leading zeros, and learns its widths from that. A handshake counts only if it has
 * exactly one leading zero that is not yet known to work, so that a failure has one cause.
 */
export class ZeroTrials {
  /** For each leading zero that works, how it was come by. */
  readonly #cleared = new Map<string, string>();
  readonly #guesses = new Map<string, Guess>();
  #samples = 0;
  /** It was seen to send its own A or B without a leading zero byte. */
  sendsShort = false;
  /** It takes a proof with a leading zero only as its own other side writes that. */
  proofShortening?: Shortening;

  constructor(
    readonly side: Side,
    public dialect: Dialect,
    readonly patienceSeconds: number,
  ) {
    for (const zero of unavoidableZeros(dialect.group)) this.#cleared.set(zeroId(zero), "met in most logins");
  }

  /** Returns once a login with this leading zero has worked, and says how it was come by. */
  async settle(library: Library, zero: Zero): Promise<string> {
    try {
      return await this.#sample(library, zero);
    } catch (error) {
      const { checks } = this.side;
      if (!(error instanceof Violation) || zero.value !== checks || zero.depth === "more") throw error;
      if (this.proofShortening || !canLogInToItself(library)) throw error;
      this.proofShortening = await new SelfLogins(library).shortening(checks, zero.depth);
      if (!this.proofShortening) throw error;
      return this.#sample(library, zero).catch(() => {
        this.proofShortening = undefined;
        throw error;
      });
    }
  }

  async #sample(direct: Library, zero: Zero): Promise<string> {
    const library = this.proofShortening ? new ShortWire(direct, this.side.checks, this.proofShortening) : direct;
    const guess = this.#guessFor(zero);
    // It failed while another was sought. It fails again here, with the exchanges that show it.
    if (guess.isSpent) guess.restart();
    const wish: Wish = { zero, allows: (other) => this.#cleared.has(zeroId(other)), choose: guess.choose };
    const end = Date.now() + 1000 * this.patienceSeconds;
    let account: Account | undefined;
    for (let misses = 0; ; misses++) {
      const how = this.#cleared.get(zeroId(zero));
      if (how) return how;
      if (misses >= MOST_SAMPLES || Date.now() > end) throw this.#neverSeen(zero, misses);
      const peer = new Peer(library, this.side, this.dialect);
      account ??= await peer.account(wish);
      const instead = LATE_VALUES.map((value) => ({ ...zero, value })).filter((other) => this.#isOpen(other));
      const met = await this.#attempt(peer, account, { ...wish, instead }, zero);
      // The widths that the account was drawn under may have changed.
      if (met) account = undefined;
      if (met && zeroId(met) === zeroId(zero)) misses = -1;
    }
  }

  /** Runs one handshake, and gives the leading zero that it put to the test. That may be another than the one sought. */
  async #attempt(peer: Peer, account: Account, wish: Wish, sought: Zero): Promise<Zero | undefined> {
    let met: Zero | undefined;
    try {
      this.#samples++;
      const handshake = await peer.attempt(account, wish);
      const [zero, ...others] = zerosIn(handshake?.readings ?? []).filter((each) => !wish.allows?.(each));
      if (!handshake || !zero || others.length > 0 || zero.depth === "more" || this.#guessFor(zero).isSpent) return;
      met = zero;
      const { widths } = await peer.finish(handshake, this.#guessFor(zero).choose);
      this.dialect = { ...this.dialect, widths };
      if (zero.depth === "byte" && zero.value === this.side.theirs) {
        this.sendsShort = handshake.sent.length <= 2 * (widthOf(this.dialect.group) - 1);
      }
      // A zero byte before a top bit is also a sign byte, and does not tell the signed widths apart.
      if (zero.depth === "byte" && this.#hasOpenWidth(zero.value)) return met;
      // The choices for the value's other depth have changed with them.
      if (zero.depth === "digit") this.#guesses.get(zeroId({ ...zero, depth: "byte" }))?.restart();
      this.#cleared.set(
        zeroId(zero),
        this.#isForced(peer.library, zero) ? "forced" : `met by handshake ${this.#samples}`,
      );
    } catch (error) {
      if (!isFailure(error)) throw error;
      this.#guessFor(met ?? sought).ruleOut();
      if (this.#guessFor(sought).isSpent) {
        const login = met ? "A login fails in which" : "A login failed while the suite sought one in which";
        const details = error instanceof Violation ? error.details : {};
        throw new Violation(`${login} ${describeZero(sought)}. ${error.message}`, details);
      }
    }
    return met ?? sought;
  }

  #hasOpenWidth(value: Value): boolean {
    return [...slotsOf(this.dialect)].some(
      ([slot, open]) => valueIn(slot) === value && open.length > 1 && open.every(isSigned),
    );
  }

  #isForced({ adapter }: Library, { value }: Zero): boolean {
    const isDrawnLate = value.startsWith("M") && Object.values(adapter.declared.context ?? {}).includes(null);
    if (LATE_VALUES.includes(value)) return adapter.offers(`${this.side.name}Start`) && !isDrawnLate;
    return value !== this.side.theirs;
  }

  #isOpen(zero: Zero): boolean {
    return !this.#cleared.has(zeroId(zero)) && !this.#guessFor(zero).isSpent;
  }

  #guessFor(zero: Zero): Guess {
    const guess = this.#guesses.get(zeroId(zero)) ?? new Guess();
    this.#guesses.set(zeroId(zero), guess);
    return guess;
  }

  #neverSeen(zero: Zero, samples: number): Error {
    const none = `In ${samples} handshakes there was none in which only ${describeZero(zero)}, so that is not determined.`;
    if (samples >= MOST_SAMPLES && zero.value === this.side.theirs) {
      return new Skip("feature", `${none} The library must be avoiding it.`);
    }
    const chance = zero.depth === "byte" ? CHANCE : 16 * CHANCE;
    const odds = Math.round(100 * (1 - chance) ** samples);
    return new CouldNotRun(`${none} The odds of that are about ${odds}%. A higher --patience samples for longer.`);
  }
}
