import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import type { SrpMethod } from "../../../src/crypto/srp.js";
import { ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import type { Mailbox } from "../../../src/harness/mail/mailbox.js";
import type { AddressEntry, CommitResetRequest, CreateRequest } from "../../../src/protocol/messages.js";
import type { Api, Headers, ReplyTo } from "./api.js";
import { Handshake } from "./handshake.js";
import { Login } from "./login.js";
import type { Password, PasswordOptions } from "./password.js";
import { codeOf, expectRefusal, expectSuccess, type Reply } from "./reply.js";

export interface AccountOptions extends PasswordOptions {
  /** Default: the first address. */
  readonly accountId?: string;
  readonly mailbox?: Mailbox;
  readonly password?: Password;
  readonly RUK?: string;
}

/** What an account needs of the server under test. */
interface AccountHost {
  readonly api: Api;
  readonly random: SeededRandom;
  needSrp(): SrpMethod;
  newMailbox(): Mailbox;
  newPassword(options?: PasswordOptions): Password;
}

export interface StagedReset {
  readonly request: CommitResetRequest;
  readonly password: Password;
}

export const hintOnMailedCode = (reply: Reply): string | undefined =>
  codeOf(reply) === "invalid-code"
    ? "It is the code as it was mailed, and unused. See how it and its deadline are stored and compared."
    : undefined;

const byAddress = (a: AddressEntry, b: AddressEntry): number => (a.address < b.address ? -1 : 1);

/** An account as its owner knows it. Methods that start with `try` give the reply; the others demand success. */
export class AccountAt<Host extends AccountHost> {
  readonly accountId: string;
  readonly mailbox: Mailbox;
  readonly address: string;
  readonly RUK: string;
  /** The current one. */
  password: Password;
  #login?: Login;

  constructor(
    readonly server: Host,
    options: AccountOptions = {},
  ) {
    this.mailbox = options.mailbox ?? server.newMailbox();
    this.address = this.mailbox.address;
    this.accountId = options.accountId ?? this.address;
    this.RUK = options.RUK ?? server.random.hex(32);
    this.password = options.password ?? server.newPassword(options);
  }

  /** The login in which this account was activated, or its successor after a reset. */
  get login(): Login {
    if (!this.#login) throw new Error("The account has no login yet");
    return this.#login;
  }

  get createRequest(): CreateRequest {
    const { accountId, address, RUK } = this;
    return { accountId, address, credentials: this.password.credentials, RUK };
  }

  /** Gives the mailed code. */
  async create(what = "a correct create"): Promise<string> {
    await expectSuccess(this.server.api.post("create", this.createRequest), what);
    return this.mailbox.nextCode("verify");
  }

  async activate(code: string): Promise<this> {
    const reply = await this.tryVerify(this.mailbox, code, await this.renewLogin());
    await expectSuccess(reply, "the mailed code", { hint: hintOnMailedCode(reply) });
    return this;
  }

  async renewLogin(): Promise<Login> {
    this.#login = await this.logIn();
    return this.#login;
  }

  startHandshake(method = this.server.needSrp()): Promise<Handshake> {
    return Handshake.start(this.server.api, this.accountId, method);
  }

  async logIn(what = "a login with the current password", { password = this.password } = {}): Promise<Login> {
    const { api } = this.server;
    if (password.method !== "token") {
      const handshake = await this.startHandshake(password.method);
      return handshake.complete(handshake.prove(password), what);
    }
    const { loginId, K } = await expectSuccess(this.#tryToken(password), what);
    return new Login(api, loginId, fromHex(K));
  }

  /** Gives the first answer that is no success, or else the last. */
  async tryLogIn(password: Password): Promise<ReplyTo<"srpStart" | "srpFinish" | "tokenFinish">> {
    const { api } = this.server;
    const { method } = password;
    if (method === "token") return this.#tryToken(password);
    const start = await api.post("srpStart", { accountId: this.accountId, method });
    if (start.status !== 200) return start;
    const handshake = new Handshake(api, this.accountId, method, await expectSuccess(start, "a correct start"));
    return handshake.finish(handshake.prove(password));
  }

  async expectNoLogin(password: Password, what: string): Promise<void> {
    await expectRefusal(this.tryLogIn(password), ["invalid-proof", "unknown-account"], `a login with ${what}`);
  }

  /** A new device logs in with the current password, and gets the keys that belong to it. */
  async expectIntact(when: string): Promise<Login> {
    const login = await this.logIn(`a login with the current password ${when}`);
    await this.expectKeys(login, when);
    return login;
  }

  async expectKeys(login: Login, when: string): Promise<void> {
    const { WSUK, RUK } = await login.call("keys", {}, `a fetch of the keys ${when}`);
    ensureEqual(WSUK, this.password.credentials.WSUK, `WSUK is not that of the current password ${when}.`);
    ensureEqual(RUK, this.RUK, `RUK is not that of the create ${when}.`);
  }

  async addresses(login = this.login): Promise<AddressEntry[]> {
    const { addresses } = await login.call("listAddresses", {});
    return addresses.map(({ address, verified, recovery }) => ({ address, verified, recovery })).sort(byAddress);
  }

  async expectAddresses(expected: readonly AddressEntry[], when: string): Promise<void> {
    ensureEqual(await this.addresses(), expected.toSorted(byAddress), `The list of addresses is wrong ${when}.`);
  }

  /** Gives the mailed code. */
  async add(mailbox: Mailbox, recovery: boolean): Promise<string> {
    await this.login.call("addAddress", { address: mailbox.address, recovery }, "an address to add");
    return mailbox.nextCode("verify");
  }

  tryVerify({ address }: Mailbox, code: string, login = this.login): Promise<ReplyTo<"verifyAddress">> {
    return login.send("verifyAddress", { address, code });
  }

  addUnverified(recovery = true, mailbox = this.server.newMailbox()): Promise<{ mailbox: Mailbox; code: string }> {
    return setUp("add an address", async () => ({ mailbox, code: await this.add(mailbox, recovery) }));
  }

  async addVerified(recovery = true, mailbox = this.server.newMailbox()): Promise<Mailbox> {
    const { code } = await this.addUnverified(recovery, mailbox);
    await setUp("verify an address", () => expectSuccess(this.tryVerify(mailbox, code), "the mailed code"));
    return mailbox;
  }

  tryChange(credentials: unknown, extra: object = {}, login = this.login): Promise<ReplyTo<"changePassword">> {
    return login.send("changePassword", { previousWSUK: this.password.credentials.WSUK, credentials, ...extra });
  }

  async change(password = this.server.newPassword(), extra: object = {}): Promise<void> {
    await expectSuccess(this.tryChange(password.credentials, extra), "a correct change");
    this.password = password;
  }

  tryStage(credentials: unknown, extra: object = {}, headers?: Headers): Promise<ReplyTo<"stageReset">> {
    const { accountId, address } = this;
    return this.server.api.post("stageReset", { accountId, address, credentials, ...extra }, headers);
  }

  async stage({ mailbox = this.mailbox, password = this.server.newPassword(), extra = {} } = {}): Promise<StagedReset> {
    const reply = this.tryStage(password.credentials, { address: mailbox.address, ...extra });
    const { secret } = await expectSuccess(reply, "a correct staging", { requirement: "RESET-1" });
    return { request: { secret, code: await mailbox.nextCode("reset") }, password };
  }

  tryCommit({ request }: StagedReset, extra: object = {}): Promise<ReplyTo<"commitReset">> {
    return this.server.api.post("commitReset", { ...request, ...extra });
  }

  async commit(staged: StagedReset, what = "a correct commit", extra: object = {}): Promise<void> {
    await expectSuccess(this.tryCommit(staged, extra), what);
    this.password = staged.password;
    this.#login = await this.logIn("a login with the password of a committed reset");
  }

  async reset(password = this.server.newPassword()): Promise<void> {
    await this.commit(await this.stage({ password }));
  }

  #tryToken({ S1 }: Password): Promise<ReplyTo<"tokenFinish">> {
    return this.server.api.post("tokenFinish", { accountId: this.accountId, S1: toHex(S1) });
  }
}
