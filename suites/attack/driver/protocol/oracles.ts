import { type AccountKeys, deriveAccountKeys, hashToken } from "../../../../src/crypto/account-keys.js";
import { concat, fromHex, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { H, PAD, privateKey, verifier } from "../../../../src/crypto/srp.js";
import { stretch } from "../../../../src/crypto/stretch.js";
import { type Identity, parseAccountId, parsePassword } from "../../../../src/crypto/text.js";
import { unwrap, wrapFormOf } from "../../../../src/crypto/wrap.js";
import { digestsOf } from "../../../shared/secrets/fast-hashes.js";
import type { Oracle } from "../../model/facts.js";
import type { Owner } from "../../model/steps.js";
import type { Loot } from "./loot.js";
import type { Scene } from "./scene.js";
import type { SiteMaterial } from "./site-material.js";

const BARE_BYTES = 49;

/** Says what confirmed a guess, if anything did. */
export type Test = (keys: AccountKeys) => string | undefined;

/** The SUK in a WSUK of either form, were this its PWK. The HMAC is not looked at. */
export const unwrapBlindly = (PWK: Uint8Array, WSUK: string): Promise<Uint8Array> =>
  unwrap({ PWK, MAC: PWK }, concat(Uint8Array.of(2), fromHex(WSUK).subarray(1, BARE_BYTES)), "bare");

/** Tests guesses at one owner's passwords against the loot, offline. See spec/security.md#attack-costs. */
export class Oracles {
  readonly #accountId: Identity;

  constructor(
    readonly scene: Scene,
    readonly who: Owner,
    readonly loot: Loot,
    readonly sites: SiteMaterial,
    /** Tests that failed logins have left. */
    readonly leftovers: readonly Test[],
  ) {
    this.#accountId = parseAccountId(scene.accountId(who));
  }

  /** The oracles that confirm a guess which was stretched in full, and with what. */
  async confirm(guess: string): Promise<Map<Oracle, string>> {
    const derived = await this.scene.derive(this.who, guess);
    const found = await this.#byTheThree(derived);
    let other = this.sites.fittingAnyOf([derived.C, derived.PWK, derived.MAC, derived.SRPpw, derived.S1]);
    for (const test of this.leftovers) other ??= test(derived);
    const cheap = this.#held([...Object.values(digestsOf(guess)), derived.K1, derived.K2]);
    if (other) found.set("otherOracle", other);
    if (cheap) found.set("cheapOracle", cheap);
    return found;
  }

  /** Tries values that cost less than the stretch, or that serve for every account, in the place of C. */
  async confirmCheaply(guess: string): Promise<string | undefined> {
    const { K1, K2 } = await this.scene.derive(this.who, guess);
    const password = parsePassword(guess);
    const shortcuts: Record<string, Uint8Array> = {
      K1,
      K2,
      "the password's SHA-256": H(utf8(guess)),
      "a stretch that leaves out the account ID": (await stretch("" as Identity, password, "test")).C,
    };
    if (this.scene.setting.stretch === "standard") {
      shortcuts["a stretch at the `test` cost"] = (await stretch(this.#accountId, password, "test")).C;
    }
    for (const [name, C] of Object.entries(shortcuts)) {
      const [source] = (await this.#byTheThree(deriveAccountKeys(C))).values();
      if (source) return `${name}, taken as C, fits ${source}`;
    }
    return undefined;
  }

  async #byTheThree(keys: AccountKeys & { C?: Uint8Array }): Promise<Map<Oracle, string>> {
    const sources = {
      verifierOracle: this.#byVerifier(keys),
      hmacOracle: await this.#byHmac(keys),
      siteOracle: await this.#bySite(keys),
    };
    return new Map(Object.entries(sources).filter((entry): entry is [Oracle, string] => Boolean(entry[1])));
  }

  #held(values: readonly Uint8Array[]): string | undefined {
    const wanted = values.map((value) => toHex(value));
    return this.loot.all("digest", this.who).find(({ value }) => wanted.includes(value))?.source;
  }

  #byVerifier({ C, PWK, MAC, SRPpw, S1 }: AccountKeys & { C?: Uint8Array }): string | undefined {
    const salts = this.loot.all("salt", this.who).filter(({ value }) => value.length === 64);
    const verifiers = salts.map(({ value }) => PAD(verifier(privateKey(this.#accountId, SRPpw, fromHex(value)))));
    return this.#held([...verifiers, hashToken(S1), S1, SRPpw, PWK, MAC, ...(C ? [C] : [])]);
  }

  async #byHmac(keys: AccountKeys): Promise<string | undefined> {
    for (const { value, source } of this.loot.all("WSUK", this.who)) {
      const WSUK = fromHex(value);
      if (wrapFormOf(WSUK) === "hmac" && (await unwrap(keys, WSUK, "hmac").catch(() => undefined))) return source;
    }
    return undefined;
  }

  async #bySite({ PWK }: AccountKeys): Promise<string | undefined> {
    if (this.sites.isEmpty) return undefined;
    for (const { value, source } of this.loot.all("WSUK", this.who)) {
      const material = this.sites.fittingAnyOf([await unwrapBlindly(PWK, value)]);
      if (material) return `${source}, with ${material}`;
    }
    return undefined;
  }
}
