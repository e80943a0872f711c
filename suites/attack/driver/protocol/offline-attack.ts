import { fromHex, toHex } from "../../../../src/crypto/bytes.js";
import { KEY_BYTES } from "../../../../src/crypto/derive.js";
import { dataOf } from "../../model/facts.js";
import type { State } from "../../model/state.js";
import { OWNERS, type Owner } from "../../model/steps.js";
import type { Reached } from "../world.js";
import type { Holdings } from "./holdings.js";
import { Oracles, type Test, unwrapBlindly } from "./oracles.js";
import { SiteMaterial } from "./site-material.js";

/** The rest of the dictionary is the owner's passwords, each of which is a wrong guess for the other records. */
const WRONG_GUESSES = ["123456", "correct horse battery staple"];

/** All that the attacker can work out without the server. */
export class OfflineAttack {
  /** For each owner, tests of a guess that failed logins have left. */
  readonly leftovers: Record<Owner, Test[]> = { Alice: [], Bob: [] };
  readonly #sites: SiteMaterial;
  readonly #guessedWith = new Map<Owner, number>();

  constructor(
    readonly holdings: Holdings,
    readonly state: State,
    readonly reached: Reached,
  ) {
    this.#sites = new SiteMaterial(holdings.scene, state, holdings.loot, holdings.sites);
    holdings.loot.add({ use: "key", value: toHex(new Uint8Array(KEY_BYTES)), source: "a key of zeros" });
  }

  /** Unwraps and decrypts, and with `guess` also runs the dictionary. */
  async run({ guess }: { guess: boolean }): Promise<void> {
    const { scene, loot } = this.holdings;
    if (guess) for (const who of OWNERS) await this.#runDictionary(who);
    await this.#unwrap();
    await this.#sites.open();
    for (const [goal, key] of scene.userKeys) {
      const source = loot.find("key", key)?.source;
      if (source) this.reached.set(goal, source);
    }
    for (const item of this.state.items) {
      const source = loot.find("plaintext", scene.plaintext(item))?.source;
      if (source) this.reached.set(dataOf(item), source);
    }
  }

  async #unwrap(): Promise<void> {
    const { scene, loot } = this.holdings;
    for (const { value, who, source } of loot.all("password")) {
      if (who) loot.add({ use: "PWK", value: toHex((await scene.derive(who, value)).PWK), who, source });
    }
    for (const PWK of loot.all("PWK")) {
      for (const WSUK of loot.all("WSUK", PWK.who)) {
        const value = toHex(await unwrapBlindly(fromHex(PWK.value), WSUK.value));
        loot.add({ use: "key", value, source: `what ${PWK.source} unwraps from ${WSUK.source}` });
      }
    }
  }

  async #runDictionary(who: Owner): Promise<void> {
    const { scene, loot, gains, sites } = this.holdings;
    const records = this.state.records.filter((record) => record.who === who);
    const lists = [loot.all("digest", who), loot.all("WSUK", who), this.leftovers[who], sites];
    const material = lists.reduce((sum, list) => sum + list.length, loot.ciphertexts.size);
    if (records.length === 0 || material === (this.#guessedWith.get(who) ?? 0)) return;
    this.#guessedWith.set(who, material);

    const oracles = new Oracles(scene, who, loot, this.#sites, this.leftovers[who]);
    const wrongGuesses = scene.setting.stretch === "cheap" ? WRONG_GUESSES : [];
    const fooled = await Promise.all(wrongGuesses.map((guess) => oracles.confirm(guess)));
    for (const { number } of records) {
      const password = scene.password(number);
      const confirmed = await oracles.confirm(password);
      const shortcut = gains.has("dictionary") && (await oracles.confirmCheaply(password));
      if (shortcut) confirmed.set("cheapOracle", shortcut);
      for (const [oracle, source] of confirmed) {
        // What also confirms a wrong guess is no oracle.
        if (fooled.some((each) => each.has(oracle))) continue;
        this.reached.set(`${oracle} ${number}`, `the right guess fits ${source}`);
        if (gains.has("dictionary")) loot.add({ use: "password", value: password, who, source: "a guessed password" });
      }
    }
  }
}
