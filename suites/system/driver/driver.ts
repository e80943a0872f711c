import type { Category } from "../../../src/crypto/domain-keys.js";
import type { Refusal, Reply } from "../../../src/harness/adapters/adapter.js";
import { CouldNotRun, DoesNotApply, setUp } from "../../../src/harness/base/outcomes.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import type { Hooks } from "../../../src/harness/processes/hooks.js";
import type { SystemAdapter } from "./clients.js";
import { type CodeHistory, Codes } from "./codes.js";
import { Device, refused, type Stored } from "./device.js";
import { expectReads } from "./expectations.js";
import { Line } from "./line.js";
import { CATEGORY_NAMES, type Traits } from "./traits.js";

export const SITE = "https://app.example.com";

/** An account as someone believes it to be. To try another password, spread it. */
export interface Account {
  readonly accountId: string;
  readonly address: string;
  readonly password: string;
}

/** An account in use: a device that is logged in, and one item of each category that it has stored and read back. */
export interface Owner extends Account {
  readonly device: Device;
  readonly items: readonly Stored[];
}

const PASSWORD_STEPS = ["change", "reset", "recovery"] as const;
/** A way to replace the password. */
export type PasswordStep = (typeof PASSWORD_STEPS)[number];

/** A reset that was asked for, in either order. */
export interface Staging {
  /** Set if the system said no at once. */
  readonly refusal?: Refusal;
  /** Waits for the mail. Of two stagings through one address, wait for the first code before asking for the second. */
  code(): Promise<string>;
  commit(code: string, recoveryKey?: string): Promise<Reply<object>>;
}

/** The life of accounts on any system, in the steps that its declarations call for. An honest step that fails is a violation. */
export class Driver {
  readonly traits: Traits;
  readonly hooks: Hooks;
  readonly scope: CheckScope;
  readonly codes: Codes;

  constructor(
    readonly line: Line,
    codeHistory: CodeHistory,
    readonly openOwnLine: () => Promise<Line>,
  ) {
    this.traits = line.system.traits;
    const { hooks } = line.system.deployment;
    const { restart } = hooks;
    this.hooks = { ...hooks, restart: restart && (() => restart().then(() => line.proxy.reconnect())) };
    this.scope = line.scope;
    this.codes = new Codes(line, codeHistory);
  }

  /** A driver with adapter processes of its own, so that a client which hangs or dies harms no other check. */
  async apart(): Promise<Driver> {
    return new Driver(await this.openOwnLine(), this.codes.history, this.openOwnLine);
  }

  /** The same, but with the client's own KDF, whatever `--kdf` says. */
  withOwnKdf(): Driver {
    const { system, clients, proxy, scope } = this.line;
    const deviceSettings = { ...system.deviceSettings, kdf: undefined, floor: undefined };
    const line = new Line({ ...system, deviceSettings }, clients, proxy, scope);
    return new Driver(line, this.codes.history, this.openOwnLine);
  }

  /** False if the system or its clients have no such step to go through. */
  can(step: PasswordStep): boolean {
    const [{ clients }, { reset, recoveryKey }] = [this.line, this.traits];
    if (step === "change") return clients.offers("changePassword");
    if (step === "reset") return reset !== "none" && clients.offers("stageReset") && clients.offers("commitReset");
    const canUseKey = recoveryKey === "alone" ? clients.offers("recover") : this.can("reset");
    return recoveryKey !== "none" && clients.offers("makeRecoveryKey") && canUseKey;
  }

  passwordSteps(): PasswordStep[] {
    return PASSWORD_STEPS.filter((step) => this.can(step));
  }

  /** Gives the account with its new password. */
  async replacePassword(step: PasswordStep, owner: Owner): Promise<Account> {
    if (step === "change") return this.change(owner.device, owner);
    if (step === "reset") return this.reset(owner);
    return this.recover(owner, await owner.device.makeRecoveryKey());
  }

  needCategory(category: Category): void {
    if (this.traits.categories.includes(category)) return;
    throw new DoesNotApply(`The system declares no ${CATEGORY_NAMES[category]} data (\`system.categories\`).`);
  }

  needReset(): void {
    if (this.traits.reset === "none") throw new DoesNotApply("The system declares no reset (`system.reset`).");
    this.line.clients.need("stageReset", "commitReset");
  }

  newDevice(adapter?: SystemAdapter): Promise<Device> {
    return Device.open(this.line, adapter);
  }

  /** It meets the usual rules on length and kinds of character. */
  newPassword(): string {
    return `Kw7-${this.scope.random.hex(10)}`;
  }

  newAddress(): string {
    return `${freshName()}@${this.traits.mailDomain}`;
  }

  /** Names that no account has yet. */
  newNames(password = this.newPassword()): Account {
    const address = this.newAddress();
    return { accountId: this.traits.accountId === "address" ? address : freshName(), address, password };
  }

  /** Creates the account and verifies its address. Gives a device that is logged in, unless `create` is refused. */
  async tryCreate({ accountId, address, password }: Account): Promise<Reply<Device>> {
    const { verify } = this.traits;
    const account = { accountId, address, password };
    const { clients } = this.line;
    clients.need("create", ...(verify === "none" ? [] : (["verifyAddress"] as const)));
    const device = await this.newDevice(clients.doerOf("create"));
    const code = verify === "none" ? undefined : await this.codes.expect(address, "verify");
    const created = await device.attempt("create", account);
    if (created.refusal) return created;
    if (verify === "in-login") await this.login(account, device);
    if (code) await device.must("verifyAddress", { address, code: await code() });
    if (device.adapter !== clients.own) return { result: await this.login(account) };
    return { result: verify === "in-login" ? device : await this.login(account, device) };
  }

  async create(account: Account): Promise<Device> {
    const { result, refusal } = await this.tryCreate(account);
    if (refusal) throw refused("`create`", refusal);
    return result;
  }

  /** On a new device, unless one is given. A confirmation by mail is answered. */
  async tryLogin({ accountId, address, password }: Account, given?: Device): Promise<Reply<Device>> {
    const device = given ?? (await this.newDevice());
    const code = device.adapter.offers("confirmLogin") ? await this.codes.expect(address, "login") : undefined;
    const started = await device.attempt("login", { accountId, password });
    if (started.refusal) return started;
    device.logInTwin = (twin) => this.tryLogin({ accountId, address, password: device.password ?? password }, twin);
    if (!started.result.confirm) return { result: device };
    if (!code) throw new CouldNotRun("`login` gave `confirm`, but the adapter does not offer `confirmLogin`.");
    const confirmed = await device.attempt("confirmLogin", { code: await code() });
    return confirmed.refusal ? confirmed : { result: device };
  }

  async login(account: Account, given?: Device): Promise<Device> {
    const { result, refusal } = await this.tryLogin(account, given);
    if (refusal) throw refused("A login with the account's current password", refusal);
    return result;
  }

  /** One item of each category, for `SITE` and the account's address. */
  async storeAll(device: Device, { address }: Account): Promise<Stored[]> {
    const items: Stored[] = [];
    for (const category of this.traits.categories) {
      items.push(await device.store({ category, email: address, origin: SITE }));
    }
    return items;
  }

  /** What a check builds on, so a fault here leaves it without a verdict. */
  newOwner(account = this.newNames()): Promise<Owner> {
    return setUp("create an account and store data", async () => {
      const device = await this.create(account);
      const items = await this.storeAll(device, account);
      await expectReads(device, items, "on the device that stored it");
      return { ...account, device, items };
    });
  }

  /** Gives the account with its new password. `device` has to be logged in. */
  async change(device: Device, account: Account, password = this.newPassword()): Promise<Account> {
    await device.must("changePassword", { password });
    return { ...account, password };
  }

  /** Asks on a new device for a reset to `wanted.password`, through `wanted.address`. */
  async tryStageReset({ accountId, address, password }: Account): Promise<Staging> {
    this.needReset();
    const [first, second] = this.traits.reset === "password-first" ? [{ password }, {}] : [{}, { password }];
    const device = await this.newDevice();
    const code = await this.codes.expect(address, "reset");
    const { refusal } = await device.attempt("stageReset", { accountId, address, ...first });
    const commit: Staging["commit"] = (given, recoveryKey) =>
      device.attempt("commitReset", { code: given, ...second, recoveryKey });
    return { refusal, code, commit };
  }

  async stageReset(wanted: Account): Promise<Staging> {
    const staging = await this.tryStageReset(wanted);
    if (staging.refusal) throw refused("`stageReset`", staging.refusal);
    return staging;
  }

  /** A whole reset. Gives the account with its new password, and what the reset used. */
  async reset(account: Account, password = this.newPassword()): Promise<Account & { staging: Staging; code: string }> {
    const staging = await this.stageReset({ ...account, password });
    const code = await staging.code();
    const { refusal } = await staging.commit(code);
    if (refusal) throw refused("`commitReset` with the mailed code", refusal);
    return { ...account, password, staging, code };
  }

  needRecoveryKey(): void {
    const { recoveryKey } = this.traits;
    if (recoveryKey === "none") throw new DoesNotApply("The system declares no recovery key (`system.recoveryKey`).");
    this.line.clients.need("makeRecoveryKey", recoveryKey === "alone" ? "recover" : "commitReset");
  }

  /** Asks on a new device for `wanted.password`, with a recovery key and, if the system wants it too, the mailed code. */
  async tryRecover(wanted: Account, recoveryKey: string): Promise<Reply<object>> {
    const { accountId, address, password } = wanted;
    if (this.traits.recoveryKey === "alone") {
      return (await this.newDevice()).attempt("recover", { accountId, address, recoveryKey, password });
    }
    const staging = await this.stageReset(wanted);
    return staging.commit(await staging.code(), recoveryKey);
  }

  async recover<Recovered extends Account>(
    account: Recovered,
    key: string,
    password = this.newPassword(),
  ): Promise<Recovered> {
    const wanted = { ...account, password };
    const { refusal } = await this.tryRecover(wanted, key);
    if (refusal) throw refused("A recovery with the account's key", refusal);
    return wanted;
  }
}
