import { fromInteger } from "../../../src/crypto/bytes.js";
import { CouldNotRun } from "../../../src/harness/base/outcomes.js";
import { agree, type Dialect, hasNoKey, type Login, multiplier } from "../model/dialects/dialect.js";
import { sameNumber } from "../model/dialects/search.js";
import { element, power } from "../model/formulas/groups.js";
import { atHashWidth } from "../model/formulas/hashes.js";
import type { Quantity, Values } from "../model/formulas/terms.js";
import { type Reading, readings } from "../model/formulas/widths.js";
import { type Account, drawAccount } from "./accounts.js";
import { bytesOf, type Library, numberOf } from "./library.js";
import { type Answer, type Choose, first, type Handshake, SECRET_BYTES, type Side, withElement } from "./sides.js";
import { drawUntil, suits, type Wish } from "./wishes.js";
import { unavoidableZeros, zeroId } from "./zeros.js";

export const MOST_STARTS = 600;
const STARTS_PER_ACCOUNT = 10;

/** What a client showed, for a dialect that has no way to it. Any value that is computed takes its place. */
function shownIn(dialect: Dialect, { K, M1 }: Answer): Values {
  const whole = (hex: string) => atHashWidth(dialect.hash, bytesOf(hex));
  const key = hasNoKey(dialect) ? K && { S: element(dialect.group, numberOf(K)) } : K && { K: whole(K) };
  return { ...key, ...(M1 && { M1: whole(M1) }) };
}

function sharedBy(one: Login, other: Login): Login {
  const same = Object.entries(one.values).filter(([name, bytes]) => sameNumber(bytes, other.values[name as Quantity]));
  return { ...one, values: Object.fromEntries(same) };
}

/** Plays one side of SRP against the library's other side, in as much of a dialect as is known. */
export class Peer {
  constructor(
    readonly library: Library,
    readonly side: Side,
    readonly dialect: Dialect,
  ) {}

  /** A handshake that no known fault touches. */
  get ordinary(): Wish {
    return this.side.name === "client" ? { negativeBase: false } : {};
  }

  account(wish: Wish = {}): Promise<Account> {
    return drawAccount(this.library, this.side, this.dialect, this.#possible(wish));
  }

  /**
   * Starts one handshake and exchanges A and B. What the library draws is left to chance, so the handshake may not be
   * as wished. It is dropped, with no result, as soon as that shows.
   */
  async attempt(account: Account, wanted: Wish = {}): Promise<Handshake | undefined> {
    const { library, side } = this;
    const wish = this.#possible(wanted);
    const dialect = { ...this.dialect, widths: account.widths };
    const k = multiplier(dialect, account.context);
    const arithmetic = side.arithmetic(dialect.group, { ...account, k });
    const kv = ((k ?? 1n) * account.v) % dialect.group.N;
    const read = (login: Login, secret: bigint, theirs: bigint) => {
      const S = remembering((u: bigint | undefined) => arithmetic.S(secret, theirs, u));
      const start = withElement(dialect, login, side.theirs, theirs);
      return readings(dialect.widths, (write) => agree(dialect, start, S, write));
    };

    const shownEarly = await side.begin(library, account);
    const early = shownEarly === undefined ? undefined : numberOf(shownEarly);
    const wished = wish.zero?.value;
    if (
      early !== undefined &&
      !suits(wish, [withElement(dialect, account, side.theirs, early)], wished === side.theirs)
    ) {
      return undefined;
    }
    const nextSecret = this.#secrets(wish.secret);
    let previous: Login | undefined;
    const drawn = await drawUntil(library, () => {
      const { secret, raised } = nextSecret();
      const ours = arithmetic.ours(raised);
      const login = withElement(dialect, account, side.ours, ours);
      if (wish.secret !== undefined) return { login, secret };
      if (wish.negativeBase === ours >= kv || !suits(wish, [login], wished === side.ours)) return undefined;
      if (early === undefined) return { login, secret };
      const logins = read(login, secret, early);
      // Such as a u that is a hash of B alone: no other secret changes it.
      const fixed = previous && sharedBy(previous, first(logins));
      if (fixed && !suits(wish, [fixed], Boolean(wished && fixed.values[wished]))) return "hopeless";
      previous = first(logins);
      // It rests on something that the library has yet to draw, and is left to chance.
      if (wished && !first(logins).values[wished]) return suits(wish, logins, false) ? { login, secret } : undefined;
      const welcome = [wish.zero, ...(wish.instead ?? [])];
      return welcome.some((zero) => suits({ ...wish, zero }, logins, true)) ? { login, secret } : undefined;
    });
    if (drawn === "hopeless") return undefined;
    const { login, secret } = drawn;
    const answer = await side.send(library, login, shownEarly);
    const theirs = numberOf(answer.sent);
    const answered = { ...login, context: { ...login.context, ...answer.context } };
    const exchanged = withElement(dialect, answered, side.theirs, theirs);
    exchanged.values[side.ours === "A" ? "a" : "b"] = fromInteger(secret);
    const shown = { ...answered, values: { ...login.values, ...shownIn(dialect, answer) } };
    return { ...answer, theirs, exchanged, readings: read(shown, secret, theirs) };
  }

  /** Repeats `attempt` until a handshake is as wished. */
  async handshake(wish = this.ordinary): Promise<Handshake> {
    let account = await this.account(wish);
    for (let starts = 1; starts <= MOST_STARTS; starts++) {
      // A server that never draws a new b gives one account the same B each time.
      if (starts % STARTS_PER_ACCOUNT === 0) account = await this.account(wish);
      const handshake = await this.attempt(account, wish);
      if (handshake && this.suits(wish, ...handshake.readings)) return handshake;
    }
    throw new CouldNotRun(`The library's ${this.side.theirs} did not suit the suite ${MOST_STARTS} times in a row.`);
  }

  finish(handshake: Handshake, choose: Choose = first): Promise<Reading<Login>> {
    return this.side.finish(this.library, this.dialect, handshake, choose);
  }

  async logIn(wish = this.ordinary): Promise<void> {
    await this.finish(await this.handshake(wish));
  }

  suits(wish: Wish, ...logins: Login[]): boolean {
    return suits(this.#possible(wish), logins, true);
  }

  #possible(wish: Wish): Wish {
    const unavoidable = unavoidableZeros(this.dialect.group).map(zeroId);
    if (unavoidable.length === 0) return wish;
    return { ...wish, allows: (zero) => unavoidable.includes(zeroId(zero)) || Boolean(wish.allows?.(zero)) };
  }

  /** Gives the multiples of one secret, so that g to the power of each costs a product and not a power. */
  #secrets(stride = this.library.scope.random.integer(SECRET_BYTES)): () => { secret: bigint; raised: bigint } {
    const { group } = this.dialect;
    const factor = power(group, group.g, stride);
    let last = { secret: 0n, raised: 1n };
    return () => {
      last = { secret: last.secret + stride, raised: (last.raised * factor) % group.N };
      return last;
    };
  }
}

function remembering<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const known = new Map<Key, Result>();
  return (key) => {
    const value = known.get(key) ?? compute(key);
    known.set(key, value);
    return value;
  };
}
