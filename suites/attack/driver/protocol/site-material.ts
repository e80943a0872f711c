import { fromHex, toHex } from "../../../../src/crypto/bytes.js";
import { type DomainKey, deriveDomainKey } from "../../../../src/crypto/domain-keys.js";
import { parseOrigin } from "../../../../src/crypto/origin.js";
import { decryptSiteData, deriveSiteKey, NONCE_BYTES } from "../../../../src/crypto/site-data.js";
import { parseIdentity } from "../../../../src/crypto/text.js";
import { dataOf, type Item } from "../../model/facts.js";
import { nameOf } from "../../model/narration.js";
import type { State } from "../../model/state.js";
import type { Loot } from "./loot.js";
import type { Scene } from "./scene.js";
import { secretsOfSites, sift } from "./secrets.js";

const HEADER_BYTES = 10;

export type SiteOf = Pick<Item, "category" | "address" | "origin">;

export function domainKeyFor(scene: Scene, userKey: Uint8Array, { category, address, origin }: SiteOf): DomainKey {
  return deriveDomainKey({ category, userKey }, parseIdentity(scene.address(address)), parseOrigin(origin));
}

export const xor = (a: Uint8Array, b: Uint8Array): Uint8Array => a.map((byte, index) => byte ^ (b[index] ?? 0));

/** What the attacker can do with ciphertexts and domain keys. */
export class SiteMaterial {
  readonly #tried = new Set<string>();

  constructor(
    readonly scene: Scene,
    readonly state: State,
    readonly loot: Loot,
    /** The sites whose own keys are in the loot. */
    readonly sites: readonly SiteOf[],
  ) {}

  get isEmpty(): boolean {
    return this.loot.ciphertexts.size === 0 && this.sites.length === 0;
  }

  /** Names a ciphertext or a domain key that shows one of these to be a SUK. */
  fittingAnyOf(candidates: readonly Uint8Array[]): string | undefined {
    for (const candidate of candidates) {
      for (const [item, ciphertext] of this.#ciphertexts().filter(([item]) => item.category === "secure")) {
        const { header } = deriveSiteKey(domainKeyFor(this.scene, candidate, item));
        if (Buffer.from(header).equals(ciphertext.subarray(0, HEADER_BYTES))) {
          return `the ciphertext of ${nameOf(dataOf(item))}`;
        }
      }
      for (const site of this.sites.filter((each) => each.category === "secure")) {
        const held = this.loot.find("key", toHex(domainKeyFor(this.scene, candidate, site).domainKey));
        if (held) return held.source;
      }
    }
    return undefined;
  }

  /** Adds to the loot all that its keys and its known plaintexts open. */
  async open(): Promise<void> {
    const { loot, scene, state } = this;
    for (const [item, ciphertext] of this.#ciphertexts()) {
      if (this.#isNew(`${item.number}`)) {
        loot.add(...sift(ciphertext, `the ciphertext of ${nameOf(dataOf(item))}`, secretsOfSites(scene, state)));
      }
      for (const { value, source } of loot.all("key")) {
        if (value.length !== 64 || !this.#isNew(`${item.number} ${value}`)) continue;
        const key = fromHex(value);
        for (const domainKey of [domainKeyFor(scene, key, item), { category: item.category, domainKey: key }]) {
          const data = await decryptSiteData(domainKey, ciphertext).catch(() => undefined);
          if (data) loot.add({ use: "plaintext", value: toHex(data), source: `decrypted with ${source}` });
        }
      }
    }
    this.#reuseKeystreams();
  }

  /** A repeated nonce lets one known plaintext open the next ciphertext. */
  #reuseKeystreams(): void {
    const bodies = this.#ciphertexts().map(
      ([item, bytes]) => [item, bytes.subarray(HEADER_BYTES + NONCE_BYTES)] as const,
    );
    for (const [known, knownBody] of bodies) {
      const plaintext = this.scene.plaintext(known);
      if (!this.loot.find("plaintext", plaintext)) continue;
      const source = `decrypted with the keystream of ${nameOf(dataOf(known))}`;
      for (const [, body] of bodies) {
        this.loot.add({ use: "plaintext", value: toHex(xor(xor(fromHex(plaintext), knownBody), body)), source });
      }
    }
  }

  #isNew(attempt: string): boolean {
    return this.#tried.size < this.#tried.add(attempt).size;
  }

  #ciphertexts(): [Item, Uint8Array][] {
    return this.state.items.flatMap((item) => {
      const ciphertext = this.loot.ciphertexts.get(item.number);
      return ciphertext ? [[item, ciphertext]] : [];
    });
  }
}
