import { toHex } from "../../../src/crypto/bytes.js";
import { ensure, Skip } from "../../../src/harness/base/outcomes.js";
import type { Login } from "../model/dialects/dialect.js";
import { newUser } from "./accounts.js";
import { bytesOf, isRefusal, type Library, numberOf, type SrpOps, unless } from "./library.js";
import type { Shortening } from "./short-wire.js";
import { credentials } from "./sides.js";

/** Chance leaves so many proofs without a leading zero byte less than once in a million runs. */
const MOST_SAMPLES = 3600;

type Proof = "M1" | "M2";

/** A right proof, and the way to hand it, or another in its place, to the side that waits for it. */
export interface Pending {
  readonly proof: Uint8Array;
  /** Whether the side took it. */
  offer(proof: Uint8Array): Promise<boolean>;
}

export const offerOfM1 =
  (library: Library, request: Omit<SrpOps["serverVerify"]["request"], "M1">): Pending["offer"] =>
  async (M1) =>
    !(await library.call("serverVerify", { ...request, M1: toHex(M1) })).refusal;

export const offerOfM2 =
  (library: Library): Pending["offer"] =>
  async (M2) =>
    !(await library.call("clientVerify", { M2: toHex(M2) })).refusal;

export const canLogInToItself = ({ adapter, hasBothSides }: Library): boolean =>
  hasBothSides && (adapter.offers("serverStart") || adapter.offers("clientStart"));

/** Passes messages between a library's own client and server. The suite computes nothing, so it needs no dialect. */
export class SelfLogins {
  #carriage = 0;
  /** The values of the last login that were shorter than others of their name, or had an odd number of digits. */
  readonly #short = new Map<string, string>();
  readonly #widths = new Map<string, number>();

  constructor(readonly library: Library) {
    if (!canLogInToItself(library))
      throw new Skip("feature", "Its client and its server each wait for the other's value.");
  }

  /** Throws a violation unless each side accepts the other and both have the same key. */
  async logIn(user = newUser(this.library)): Promise<void> {
    const { library } = this;
    const { request, K } = await this.#untilM1(user);
    const answer = await library.honest("serverVerify", request);
    if (answer.M2 != null && library.adapter.offers("clientVerify")) {
      await library.honest("clientVerify", { M2: this.#carried("M2", answer.M2) });
    }
    ensure(K == null || answer.K == null || numberOf(K) === numberOf(answer.K), "They came to different keys.");
  }

  /**
   * After a login that failed with a short value, goes on to the next way to carry one: as whole bytes, at full width,
   * and last digit for digit. The adapter may be what shortens it, so such a failure alone proves nothing.
   */
  triesAnotherWay(): boolean {
    const hasOddDigits = [...this.#short.values()].some((hex) => hex.length % 2 === 1);
    if (this.#short.size === 0 || this.#carriage >= (hasOddDigits ? 2 : 1)) return false;
    this.#carriage++;
    return true;
  }

  /** How its own side writes this proof when it starts with a zero, if not in full. */
  async shortening(name: Proof, depth: "digit" | "byte"): Promise<Shortening | undefined> {
    for (let logins = 0; logins < MOST_SAMPLES; logins++) {
      const pending = await unless(isRefusal, this.pending(name));
      if (!pending) continue;
      const short = this.#short.get(name);
      if (short && short.length % 2 === 1) return "TRIM";
      if (short && depth === "byte") return "MIN";
      if (!short && (pending.proof[0] ?? 0) < (depth === "byte" ? 1 : 0x10)) return undefined;
    }
    return undefined;
  }

  /** Runs a login up to the moment before this proof is checked. */
  async pending(name: Proof): Promise<Pending | undefined> {
    const { library } = this;
    const { request } = await this.#untilM1(newUser(library));
    if (name === "M1") return { proof: bytesOf(request.M1), offer: offerOfM1(library, request) };
    const { M2 } = await library.honest("serverVerify", request);
    return M2 == null ? undefined : { proof: bytesOf(this.#carried("M2", M2)), offer: offerOfM2(library) };
  }

  async #untilM1(user: Login) {
    const { library } = this;
    const { adapter } = library;
    this.#short.clear();
    const made = await library.honest("register", credentials(user));
    const account = { ...credentials(user), ...(made.s && { s: toHex(bytesOf(made.s)) }) };
    const record = { I: account.I, s: account.s, v: this.#carried("v", made.v) };
    const early = adapter.offers("clientStart") ? (await library.honest("clientStart", account)).A : "";
    const { B } = adapter.offers("serverStart")
      ? await library.honest("serverStart", record)
      : await library.honest("serverStartWithA", { ...record, A: this.#carried("A", early) });
    const { A, M1, K, context } = await library.honest("clientProve", { ...account, B: this.#carried("B", B) });
    return { request: { A: this.#carried("A", A), M1: this.#carried("M1", M1), ...(context && { context }) }, K };
  }

  #carried(name: string, hex: string): string {
    const whole = toHex(bytesOf(hex));
    const widest = Math.max(this.#widths.get(name) ?? 0, whole.replace(/^(00)+/, "").length);
    this.#widths.set(name, widest);
    if (hex.length < widest || hex.length % 2 === 1) this.#short.set(name, hex);
    return [whole, whole.padStart(widest, "0"), hex][this.#carriage] ?? hex;
  }
}
