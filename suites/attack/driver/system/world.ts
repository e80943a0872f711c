import type { Driver } from "../../../system/driver/driver.js";
import { type Fact, type Item, kindOf } from "../../model/facts.js";
import { openingOf, type State } from "../../model/state.js";
import { isGain, type Owner, type Step } from "../../model/steps.js";
import type { NewDevice, Reached, World } from "../world.js";
import { Attacker } from "./attacker.js";
import { Owners } from "./owners.js";

/** One history on any system. */
export class SystemWorld implements World {
  readonly #owners: Owners;
  readonly #attacker: Attacker;

  constructor(readonly driver: Driver) {
    this.#owners = new Owners(driver);
    this.#attacker = new Attacker(this.#owners);
    driver.line.forget();
  }

  async perform(step: Step, state: State): Promise<undefined> {
    const { act } = step;
    await (isGain(act) ? this.#attacker.gain(act, step, state) : this.#owners.perform(act, step, state));
    if (act === "storeSecure") await this.#attacker.afterStore(step, "secure", state);
    if (act === "storeRecoverable") await this.#attacker.afterStore(step, "recoverable", state);
  }

  async newDevice(who: Owner, state: State): Promise<NewDevice> {
    const device = await this.#owners.logIn(who, openingOf(state.account({ who })));
    return { reads: (item: Item) => device.reaches(this.#owners.storedOf(item)) };
  }

  shows(goal: Fact): boolean {
    return !["RUK", "SUK"].includes(kindOf(goal)) || this.#owners.userKeys.has(goal);
  }

  attack(state: State): Promise<Reached> {
    return this.#attacker.run(state);
  }

  async cleanUp(state: State): Promise<void> {
    const { hooks, line } = this.driver;
    if (!hooks.dump || !line.clients.offers("deleteAccount")) return;
    const { devices } = this.#attacker;
    for (const who of state.accounts.keys()) {
      if (!devices.has(who)) devices.set(who, await this.#owners.logIn(who, openingOf(state.account({ who }))));
    }
    for (const device of devices.values()) await device.attempt("deleteAccount", {});
  }
}
