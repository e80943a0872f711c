import { fromHex, randomBytes, toHex } from "../../../../src/crypto/bytes.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { type Fact, type Item, kindOf, subjectOf } from "../../model/facts.js";
import { type Opening, openingAfterReset, openingOf, type State } from "../../model/state.js";
import {
  addressOf,
  DEVICES,
  type Device,
  isRace,
  type Owner,
  type OwnerAct,
  type Race,
  RIVALS,
  type Step,
} from "../../model/steps.js";
import { plainActs } from "../plain-acts.js";
import type { NewDevice } from "../world.js";
import { ClientDevice } from "./devices.js";
import type { Link } from "./links.js";
import type { Scene } from "./scene.js";

const titleOf = ({ who, device }: Pick<Step, "who" | "device">): string => `${who}'s ${device}`;

/** Takes the owners' steps with the client under test. */
export class Owners {
  readonly #devices = new Map<string, ClientDevice>();
  /** A client need keep its staged secret only until its next op, so these do nothing more before they commit. */
  readonly #stagers = new Map<string, ClientDevice>();
  readonly #audited = new Map<Owner, ClientDevice>();
  readonly #verifyCodes = new Map<string, string>();
  /** By the model's number of the staging. */
  readonly resetCodes = new Map<number, string>();

  constructor(
    readonly scene: Scene,
    readonly link: Link,
  ) {}

  async perform(act: OwnerAct, step: Step, state: State): Promise<Device | undefined> {
    const { scene } = this;
    const next = state.records.length + 1;
    const address = scene.address(addressOf(step));
    const inLogin = () => this.loggedIn(step, state);
    const acts: Record<Exclude<OwnerAct, Race>, () => Promise<unknown>> = {
      create: () => this.#create(step, state, next),
      logIn: inLogin,
      storeSecure: () => this.#store(step, state, "secure"),
      storeRecoverable: () => this.#store(step, state, "recoverable"),
      change: async () => (await inLogin()).must("changePassword", { password: scene.password(next) }),
      stage: () => this.#stage(step, addressOf(step), next, state.stagings.length + 1),
      commit: () => this.#commit(step, state),
      abandon: async () => {},
      answerStranger: () => this.#answerStranger(step, state),
      addAddress: async () => {
        await (await inLogin()).must("addAddress", { address, recovery: false });
        this.#verifyCodes.set(step.who + address, await scene.nextCode(addressOf(step), "verify"));
      },
      ...plainActs(inLogin, address, this.#verifyCodes.get(step.who + address)),
    };
    if (isRace(act)) return this.#race(act, step, state);
    await acts[act]();
    return undefined;
  }

  async device(step: Pick<Step, "who" | "device">): Promise<ClientDevice> {
    const title = titleOf(step);
    const device = this.#devices.get(title) ?? (await ClientDevice.open(title, this.link, this.scene));
    this.#devices.set(title, device);
    return device;
  }

  async loggedIn(step: Pick<Step, "who" | "device">, state: State): Promise<ClientDevice> {
    const device = await this.device(step);
    if (!state.isLoggedIn(step)) await this.#logIn(device, step.who, state, openingOf(state.account(step)));
    return device;
  }

  async newDevice(who: Owner, state: State): Promise<NewDevice> {
    const device = await ClientDevice.open(`a new device of ${who}'s`, this.link, this.scene);
    this.#audited.set(who, device);
    await this.#logIn(device, who, state, openingOf(state.account({ who })));
    return { reads: async (item) => (await this.read(device, item, item)) === this.scene.plaintext(item) };
  }

  /** Deletes the account once the history is judged. */
  async remove(who: Owner, state: State): Promise<void> {
    const [device = "laptop"] = DEVICES.filter((each) => state.isLoggedIn({ who, device: each }));
    const client = this.#audited.get(who) ?? (await this.loggedIn({ who, device }, state));
    await client.try("deleteAccount", {});
  }

  /** Has the device decrypt an item for a site, which need not be the item's own. */
  async read(device: ClientDevice, item: Item, site: Pick<Item, "address" | "origin">): Promise<string | undefined> {
    const ciphertext = toHex(this.scene.ciphertexts.get(item.number) ?? new Uint8Array());
    const fields = { category: item.category, email: this.scene.address(site.address), origin: site.origin };
    return (await device.try("decrypt", { ...fields, ciphertext })).result?.data.toLowerCase();
  }

  async #logIn(device: ClientDevice, who: Owner, state: State, expected: Opening): Promise<void> {
    const { scene } = this;
    await device.must("login", { accountId: scene.accountId(who), password: scene.password(expected.password) });
    await this.#checkKeys(device, who, state, expected);
  }

  /** A key that the model knows has to be the same as before, and a new one has to be new to its owner. */
  async #checkKeys(device: ClientDevice, who: Owner, state: State, expected: Opening): Promise<void> {
    const { userKeys } = this.scene;
    const keys = await device.must("keys", {});
    for (const name of ["RUK", "SUK"] as const) {
      const seen = keys[name].toLowerCase();
      const known = userKeys.get(expected[name]);
      const isEarlier = ([fact, key]: [Fact, string]): boolean =>
        key === seen && kindOf(fact) === name && state.records[Number(subjectOf(fact)) - 1]?.who === who;
      if (known) ensure(seen === known, `${who}'s ${name} has changed.`, { expected: known, seen });
      else ensure(![...userKeys].some(isEarlier), `${who} got an earlier ${name} in place of a new one.`, { seen });
      userKeys.set(expected[name], seen);
    }
  }

  async #create(step: Step, state: State, number: number): Promise<void> {
    const { scene } = this;
    const device = await this.device(step);
    const first = addressOf({ ...step, slot: "first" });
    const claim = { accountId: scene.accountId(step.who), password: scene.password(number) };
    await device.must("create", { ...claim, address: scene.address(first) });
    await device.must("login", claim);
    await device.must("verifyAddress", { address: scene.address(first), code: await scene.nextCode(first, "verify") });
    await this.#checkKeys(device, step.who, state, { password: number, SUK: `SUK ${number}`, RUK: `RUK ${number}` });
  }

  async #store(step: Step, state: State, category: Item["category"]): Promise<void> {
    const { scene } = this;
    const number = state.items.length + 1;
    const site = { email: scene.address(addressOf(step)), origin: step.origin };
    const device = await this.loggedIn(step, state);
    const { ciphertext } = await device.must("encrypt", { ...site, category, data: scene.plaintext({ number }) });
    scene.ciphertexts.set(number, fromHex(ciphertext));
  }

  async #stage(step: Step, address: string, record: number, staging: number): Promise<string> {
    const { scene } = this;
    const claim = { accountId: scene.accountId(step.who), password: scene.password(record) };
    const device = await this.device(step);
    await device.must("stageReset", { ...claim, address: scene.address(address) });
    this.#stagers.set(titleOf(step), device);
    this.#devices.delete(titleOf(step));
    const code = await scene.nextCode(address, "reset");
    this.resetCodes.set(staging, code);
    return code;
  }

  async #logInAfterReset(step: Step, state: State, password: number): Promise<void> {
    const device = this.#stager(step);
    this.#devices.set(titleOf(step), device);
    await this.#logIn(device, step.who, state, openingAfterReset(state.account(step), password));
  }

  #stager(step: Step): ClientDevice {
    const device = this.#stagers.get(titleOf(step));
    if (!device) throw new RangeError("No reset was staged");
    return device;
  }

  async #commit(step: Step, state: State): Promise<void> {
    const device = this.#stager(step);
    const { number = 0, record } = state.device(step).staging ?? {};
    const code = this.resetCodes.get(number) ?? "";
    if (record && state.canCommit(step)) {
      await device.must("commitReset", { code });
      return this.#logInAfterReset(step, state, record.number);
    }
    const { refusal } = await device.try("commitReset", { code });
    ensure(refusal, "A reset that had ended was committed.", { requirement: "ACCESS-8" });
  }

  /** Whoever answers a mail has its code, and not the stager's secret. */
  async #answerStranger(step: Step, state: State): Promise<void> {
    const staging = state.account(step).stagings.findLast(({ record }) => !record);
    const code = this.resetCodes.get(staging?.number ?? 0) ?? "";
    const accepted = await this.scene.caller.call("commitReset", { secret: toHex(randomBytes(32)), code });
    ensure(!accepted, "The code alone committed the attacker's reset, and so installed the attacker's password.");
  }

  async #race(name: Race, step: Step, state: State): Promise<Device> {
    const [address = ""] = state.recoveryAddresses(step.who);
    const recordOf = (device: Device): number => state.records.length + 1 + DEVICES.indexOf(device);
    const starts = [];
    let stagings = state.stagings.length;
    for (const device of DEVICES) {
      const rival = { ...step, device };
      if (RIVALS[name][device] === "change") {
        const client = await this.loggedIn(rival, state);
        starts.push(() => client.try("changePassword", { password: this.scene.password(recordOf(device)) }));
      } else {
        const code = await this.#stage(rival, address, recordOf(device), ++stagings);
        starts.push(() => this.#stager(rival).try("commitReset", { code }));
      }
    }
    this.scene.server.deployment.sink.slowDownUntil(this.scene.scope.signal);
    const replies = await Promise.all(starts.map((start) => start()));
    const [winner, ...others] = DEVICES.filter((_, index) => !replies[index]?.refusal);
    ensure(winner && others.length === 0, `${winner ? "Both sides" : "Neither side"} of the race succeeded.`);
    if (RIVALS[name][winner] === "reset")
      await this.#logInAfterReset({ ...step, device: winner }, state, recordOf(winner));
    return winner;
  }
}
