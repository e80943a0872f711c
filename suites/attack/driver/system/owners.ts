import { type Device, refused, type Stored } from "../../../system/driver/device.js";
import type { Account, Driver, Staging } from "../../../system/driver/driver.js";
import type { Fact, Item } from "../../model/facts.js";
import { type Opening, openingAfterReset, openingOf, type State } from "../../model/state.js";
import { addressOf, type Owner, type OwnerAct, type Step } from "../../model/steps.js";
import { memoized } from "../cast.js";
import { plainActs } from "../plain-acts.js";

const titleOf = ({ who, device }: Step): string => `${who} ${device}`;

/** Takes the owners' steps on any system, and keeps what is true in one history. */
export class Owners {
  readonly password = memoized<number, string>(() => this.driver.newPassword());
  /** Item n is at n − 1. */
  readonly stored: Stored[] = [];
  /** In hex, as far as the client shows them. */
  readonly userKeys = new Map<Fact, string>();
  readonly #names = new Map<Owner, Omit<Account, "password">>();
  readonly #otherAddress = memoized<string, string>(() => this.driver.newAddress());
  readonly #devices = new Map<string, Device>();
  readonly #stagings = new Map<string, { staging: Staging; code: string }>();
  readonly #verifyCodes = new Map<string, string>();

  constructor(readonly driver: Driver) {}

  account(who: Owner, password: string): Account {
    const names = this.#names.get(who) ?? this.driver.newNames();
    this.#names.set(who, names);
    return { ...names, password };
  }

  /** The real one for a name of the model's. */
  address(name: string): string {
    const who = [...this.#names.keys()].find((each) => addressOf({ who: each, slot: "first" }) === name);
    return who ? this.account(who, "").address : this.#otherAddress(name);
  }

  storedOf({ number }: Item): Stored {
    const stored = this.stored[number - 1];
    if (!stored) throw new RangeError(`Data ${number} was never stored`);
    return stored;
  }

  async perform(act: OwnerAct, step: Step, state: State): Promise<void> {
    const next = state.records.length + 1;
    const address = this.address(addressOf(step));
    const inLogin = () => this.loggedIn(step, state);
    const store = async (category: Item["category"]) =>
      this.stored.push(await (await inLogin()).store({ category, email: address, origin: step.origin }));
    const acts: Partial<Record<OwnerAct, () => Promise<unknown>>> = {
      create: () => this.#create(step, next),
      logIn: inLogin,
      storeSecure: () => store("secure"),
      storeRecoverable: () => store("recoverable"),
      change: async () => {
        await (await inLogin()).must("changePassword", { password: this.password(next) });
        // A system may end this login too.
        this.#devices.delete(titleOf(step));
      },
      stage: async () => {
        const staging = await this.driver.stageReset({ ...this.account(step.who, this.password(next)), address });
        this.#stagings.set(titleOf(step), { staging, code: await staging.code() });
      },
      commit: () => this.#commit(step, state),
      addAddress: async () => {
        const code = await this.driver.codes.expect(address, "verify");
        await (await inLogin()).must("addAddress", { address, recovery: false });
        this.#verifyCodes.set(step.who + address, await code());
      },
      ...plainActs(inLogin, address, this.#verifyCodes.get(step.who + address)),
    };
    await acts[act]?.();
  }

  async loggedIn(step: Step, state: State): Promise<Device> {
    const kept = state.isLoggedIn(step) && this.#devices.get(titleOf(step));
    const device = kept || (await this.logIn(step.who, openingOf(state.account(step))));
    this.#devices.set(titleOf(step), device);
    return device;
  }

  /** On a new device. */
  async logIn(who: Owner, opening: Opening): Promise<Device> {
    return this.#noteKeys(await this.driver.login(this.account(who, this.password(opening.password))), opening);
  }

  async #noteKeys(device: Device, opening: Opening): Promise<Device> {
    const keys = this.driver.line.clients.offers("keys") ? await device.must("keys", {}) : {};
    for (const name of ["RUK", "SUK"] as const) {
      if (keys[name]) this.userKeys.set(opening[name], keys[name].toLowerCase());
    }
    return device;
  }

  async #create(step: Step, number: number): Promise<void> {
    const account = () => this.account(step.who, this.password(number));
    // A system may bar the ID of a deleted account for good.
    const again = this.#names.has(step.who) ? (await this.driver.tryCreate(account())).result : undefined;
    if (!again) this.#names.delete(step.who);
    const device = again ?? (await this.driver.create(account()));
    this.#devices.set(titleOf(step), device);
    await this.#noteKeys(device, { password: number, SUK: `SUK ${number}`, RUK: `RUK ${number}` });
  }

  async #commit(step: Step, state: State): Promise<void> {
    const [asked, record] = [this.#stagings.get(titleOf(step)), state.device(step).staging?.record];
    if (!asked || !record) throw new RangeError("No reset was staged");
    const { refusal } = await asked.staging.commit(asked.code);
    if (refusal) throw refused("`commitReset` with the mailed code", refusal);
    this.#devices.set(titleOf(step), await this.logIn(step.who, openingAfterReset(state.account(step), record.number)));
  }
}
