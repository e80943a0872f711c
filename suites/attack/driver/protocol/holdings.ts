import { deriveAccountKeys } from "../../../../src/crypto/account-keys.js";
import { fromHex, randomBytes, toHex } from "../../../../src/crypto/bytes.js";
import { KEY_BYTES } from "../../../../src/crypto/derive.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import type { Item } from "../../model/facts.js";
import { itemsAt, otherRecords } from "../../model/gains.js";
import { type CredentialRecord, type State, userKeyOf } from "../../model/state.js";
import { addressOf, type Gain, type Owner, type Step } from "../../model/steps.js";
import type { Line } from "./caller.js";
import { dump, logInAs } from "./dumping.js";
import { eavesdrop, isSetup } from "./eavesdropping.js";
import { Loot } from "./loot.js";
import type { Owners } from "./owners.js";
import type { Recorded, Scene } from "./scene.js";
import { domainKeyFor, type SiteOf } from "./site-material.js";

/** What the attacker has gathered while the history ran. */
export class Holdings {
  readonly loot = new Loot();
  readonly gains = new Set<Gain>();
  /** Of the attacker's own password, for every record that they make. */
  readonly ownKeys = deriveAccountKeys(randomBytes(KEY_BYTES));
  /** By the model's names. */
  readonly mailboxes = new Set<string>();
  readonly stagings: { readonly who: Owner; readonly secret: string }[] = [];
  readonly recorded = new Set<Recorded>();
  readonly sites: SiteOf[] = [];
  /** The owners whose account ID is tried with no password. */
  readonly probed = new Set<Owner>();
  /** The owners for whose account ID the attacker has sent a record. */
  readonly claimed = new Set<Owner>();
  /** To the last pending account that it made under each ID. */
  readonly pendingLines = new Map<Owner, Line>();

  constructor(
    readonly scene: Scene,
    readonly owners: Owners,
  ) {}

  async gain(gain: Gain, step: Step, state: State): Promise<void> {
    const { scene, loot } = this;
    const { who } = step;
    const gains: Partial<Record<Gain, () => unknown>> = {
      password: () => this.#takePasswords([state.account(step).record]),
      otherPasswords: () => this.#takePasswords(otherRecords(state, step)),
      openLogin: async () =>
        loot.lines.push({ who, line: await logInAs(scene, state.account(step)), source: "the open login" }),
      mailbox: () => this.mailboxes.add(addressOf(step)),
      stagedReset: async () => loot.add({ use: "code", value: await this.#stage(step, state), source: "its mail" }),
      strangersStaging: () => this.#stage(step, state),
      pendingAccount: () => this.#claimId(who),
      accountId: () => this.probed.add(who),
      dump: () => dump(scene, state, loot),
      wholeWire: () => this.#record(state, scene.wire),
      wireAfterSetup: () =>
        this.#record(
          state,
          scene.wire.filter((exchange) => !isSetup(exchange)),
        ),
      ciphertexts: () => this.takeCiphertexts(state.items),
      siteKeys: () => this.#runSite(step, state),
      pair: () => this.#takePair(state.items.slice(-1)),
    };
    this.gains.add(gain);
    await gains[gain]?.();
  }

  takeCiphertexts(items: readonly Item[]): void {
    for (const { number } of items) {
      this.loot.ciphertexts.set(number, this.scene.ciphertexts.get(number) ?? new Uint8Array());
    }
  }

  /** Stages a record of the attacker's, and gives the secret unless the server refuses. */
  async stage(who: Owner, address: string): Promise<string | undefined> {
    const { scene } = this;
    const accountId = scene.accountId(who);
    const credentials = await scene.caller.credentials(accountId, this.ownKeys);
    return (await scene.caller.call("stageReset", { accountId, address: scene.address(address), credentials }))?.secret;
  }

  /** Makes a pending account with the attacker's password, and gives a login to it and the code that was mailed. */
  async create(accountId: string, address: string): Promise<{ line: Line; code: string }> {
    const { scene, ownKeys } = this;
    const credentials = await scene.caller.credentials(accountId, ownKeys);
    const request = { accountId, address: scene.address(address), credentials, RUK: toHex(randomBytes(KEY_BYTES)) };
    const line = (await scene.caller.call("create", request)) && (await scene.caller.logIn(accountId, ownKeys));
    ensure(line, "The attacker could not create an account with a free ID and log in.", { requirement: "ACCESS-1" });
    return { line, code: await scene.nextCode(address, "verify") };
  }

  #takePasswords(records: readonly CredentialRecord[]): void {
    for (const { who, number } of records) {
      this.loot.add({ use: "password", value: this.scene.password(number), who, source: `password ${number}` });
    }
  }

  #takePair(items: readonly Item[]): void {
    this.takeCiphertexts(items);
    for (const item of items)
      this.loot.add({ use: "plaintext", value: this.scene.plaintext(item), source: "the pair" });
  }

  async #record(state: State, exchanges: readonly Recorded[]): Promise<void> {
    for (const exchange of exchanges) this.recorded.add(exchange);
    await eavesdrop(this.scene, state, exchanges, this.loot);
  }

  async #stage(step: Step, state: State): Promise<string> {
    const secret = await this.stage(step.who, addressOf(step));
    ensure(secret, "A staging through a recovery address was refused.", { requirement: "ACCESS-9" });
    this.stagings.push({ who: step.who, secret });
    this.claimed.add(step.who);
    const code = await this.scene.nextCode(addressOf(step), "reset");
    this.owners.resetCodes.set(state.stagings.length + 1, code);
    return code;
  }

  async #claimId(who: Owner): Promise<void> {
    const { line } = await this.create(this.scene.accountId(who), addressOf({ who, slot: "first" }));
    this.loot.lines.push({ who, line, source: "the login to the pending account" });
    this.pendingLines.set(who, line);
    this.claimed.add(who);
  }

  /** A site has its own two keys and its ciphertexts, and can ask the visitor's client to decrypt anything. */
  async #runSite(step: Step, state: State): Promise<void> {
    const { scene, loot, owners } = this;
    const device = await owners.loggedIn(step, state);
    const site = { address: addressOf(step), origin: step.origin };
    for (const category of ["secure", "recoverable"] as const) {
      const userKey = fromHex(scene.userKeys.get(userKeyOf(state.account(step), category)) ?? "");
      const { domainKey } = domainKeyFor(scene, userKey, { ...site, category });
      loot.add({ use: "key", value: toHex(domainKey), source: `a domain key of ${site.origin}` });
      this.sites.push({ ...site, category });
    }
    this.takeCiphertexts(itemsAt(state, step));
    for (const item of state.items) {
      const value = await owners.read(device, item, site);
      if (value) loot.add({ use: "plaintext", value, source: `the client decrypted it for ${site.origin}` });
    }
  }
}
