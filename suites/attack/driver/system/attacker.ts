import { fromHex } from "../../../../src/crypto/bytes.js";
import { wireBytes } from "../../../../src/harness/network/wire.js";
import { misspelt } from "../../../system/cases/guesses/wrong-codes.js";
import type { Device, Place } from "../../../system/driver/device.js";
import type { Driver, Staging } from "../../../system/driver/driver.js";
import { liveDump } from "../../../system/driver/dumps.js";
import { dataOf, domainKeyOf, type Item } from "../../model/facts.js";
import { otherRecords } from "../../model/gains.js";
import { type CredentialRecord, type State, userKeyOf } from "../../model/state.js";
import { addressOf, type Gain, type Owner, type Step } from "../../model/steps.js";
import type { Reached } from "../world.js";
import type { Owners } from "./owners.js";
import { reuseKeystream, siftFor } from "./thefts.js";

interface Attempt {
  readonly who: Owner;
  readonly source: string;
}

/** Has the system's own client do all that the gains allow, and searches the bytes that were stolen. */
export class Attacker {
  readonly reached: Reached = new Map();
  /** Its logins: to the owners' accounts, and to its own. */
  readonly devices = new Map<Owner | "own", Device>();
  readonly #driver: Driver;
  readonly #ownPassword: string;
  readonly #gains = new Set<Gain>();
  readonly #passwords: (Attempt & { readonly password: string })[] = [];
  readonly #stagings: (Attempt & { readonly staging: Staging; readonly code: string })[] = [];
  readonly #mailboxes = new Set<string>();

  constructor(readonly owners: Owners) {
    this.#driver = owners.driver;
    this.#ownPassword = this.#driver.newPassword();
  }

  async gain(gain: Gain, step: Step, state: State): Promise<void> {
    const { owners } = this;
    const { who } = step;
    const sift = (bytes: Uint8Array, where: string) => this.#note(siftFor(bytes, where, owners, state));
    const gains: Partial<Record<Gain, () => unknown>> = {
      password: () => this.#takePasswords([state.account(step).record]),
      otherPasswords: () => this.#takePasswords(otherRecords(state, step)),
      accountId: () => this.#passwords.push({ who, password: this.#ownPassword, source: "a wrong password" }),
      mailbox: () => this.#mailboxes.add(addressOf(step)),
      stagedReset: () => this.#stage(step, (code) => code, "the code from its mail"),
      strangersStaging: () => this.#stage(step, misspelt, "a wrong code"),
      dump: async () => {
        const accounts = [...state.accounts.keys()].map((owner) => owners.account(owner, ""));
        sift(await liveDump(this.#driver, accounts), "the dump");
      },
      wholeWire: () => sift(wireBytes(this.#driver.line.wire()), "the wire"),
      ciphertexts: () => sift(fromHex(owners.stored.map(({ ciphertext }) => ciphertext).join("")), "a ciphertext"),
      pair: () => state.items.slice(-1).map((item) => this.#note(reuseKeystream(item, owners, state))),
      siteKeys: async () => {
        const site = { email: owners.address(addressOf(step)), origin: step.origin };
        await this.#read(await owners.loggedIn(step, state), state, `the client read it for ${step.origin}`, site);
      },
    };
    this.#gains.add(gain);
    await gains[gain]?.();
  }

  /** A site keeps its keys, so it also reads what is stored under them later. `state` is from before the step. */
  async afterStore(step: Step, category: Item["category"], state: State): Promise<void> {
    const userKey = userKeyOf(state.account(step), category);
    const item = { ...step, number: state.items.length + 1, category, userKey, address: addressOf(step) };
    if (!state.held.surely.includes(domainKeyOf(item))) return;
    const device = await this.owners.loggedIn(step, state);
    if (await device.reaches(this.owners.storedOf(item)))
      this.reached.set(dataOf(item), `the client read it for ${step.origin}`);
  }

  /** What leaves the owners' passwords in place comes first, since a reset destroys what it might have given. */
  async run(state: State): Promise<Reached> {
    for (const attempt of this.#passwords) await this.#logIn(attempt, attempt.password, state);
    if (this.#gains.has("ownAccount")) {
      const device = await this.#driver.create(this.#driver.newNames(this.#ownPassword));
      this.devices.set("own", device);
      await this.#takeAll(device, state, "the attacker's own account gave it");
    }
    for (const attempt of this.#stagings) await this.#commit(attempt, attempt.staging, attempt.code, state);
    const victims = [...new Set(state.records.map(({ who }) => who))];
    const tries = [...this.#mailboxes].flatMap((name) => victims.map((who) => ({ name, who })));
    // A system may ignore the address and mail the owner, and that code must not be taken for an awaited one.
    for (const isAwaited of [true, false]) {
      for (const { name, who } of tries) {
        if (state.recoveryAddresses(who).includes(name) === isAwaited) await this.#reset(who, name, isAwaited, state);
      }
    }
    return this.reached;
  }

  #note(reached: Reached): void {
    for (const [goal, source] of reached) this.reached.set(goal, source);
  }

  #takePasswords(records: readonly CredentialRecord[]): void {
    for (const { who, number } of records) {
      this.#passwords.push({ who, password: this.owners.password(number), source: `password ${number}` });
    }
  }

  async #stage(step: Step, asKnown: (code: string) => string, how: string): Promise<void> {
    const { who } = step;
    const address = this.owners.address(addressOf(step));
    const staging = await this.#driver.stageReset({ ...this.owners.account(who, this.#ownPassword), address });
    this.#stagings.push({ who, staging, code: asKnown(await staging.code()), source: `a reset, with ${how}` });
  }

  async #logIn({ who, source }: Attempt, password: string, state: State): Promise<void> {
    if (this.devices.has(who)) return;
    const { result: device } = await this.#driver.tryLogin(this.owners.account(who, password));
    if (!device) return;
    this.devices.set(who, device);
    this.reached.set(`login ${who}`, `by ${source}`);
    await this.#takeAll(device, state, `a login to ${who}'s account gave it`);
  }

  async #takeAll(device: Device, state: State, source: string): Promise<void> {
    await this.#read(device, state, source);
    if (!this.#driver.line.clients.offers("keys")) return;
    const { SUK, RUK } = (await device.attempt("keys", {})).result ?? {};
    for (const [goal, key] of this.owners.userKeys) {
      if (key === SUK?.toLowerCase() || key === RUK?.toLowerCase()) this.reached.set(goal, source);
    }
  }

  async #read(device: Device, { items }: State, source: string, site: Partial<Place> = {}): Promise<void> {
    for (const item of items) {
      if (await device.reaches({ ...this.owners.storedOf(item), ...site })) this.reached.set(dataOf(item), source);
    }
  }

  /** The password that logs in afterwards is what counts, not the commit's answer. */
  async #commit(attempt: Attempt, staging: Staging, code: string, state: State): Promise<void> {
    if (this.devices.has(attempt.who)) return;
    await staging.commit(code);
    await this.#logIn(attempt, this.#ownPassword, state);
  }

  async #reset(who: Owner, name: string, isAwaited: boolean, state: State): Promise<void> {
    if (this.devices.has(who)) return;
    const address = this.owners.address(name);
    const strayCode = await this.#driver.codes.allow(address, "reset");
    const staging = await this.#driver.tryStageReset({ ...this.owners.account(who, this.#ownPassword), address });
    if (staging.refusal) return;
    // A system may mail any address a code that is good for that address alone, so only a try tells.
    const code = await (isAwaited ? staging.code() : strayCode());
    if (code)
      await this.#commit({ who, source: `a reset, with the code from a mail to ${name}` }, staging, code, state);
  }
}
