import { ensure, ensureEqual, type ViolationDetails } from "../../../../src/harness/base/outcomes.js";
import { type CodePurpose, findCodes } from "../../../../src/protocol/mail.js";
import type { AddressEntry, Credentials } from "../../../../src/protocol/messages.js";
import type { RequestOf, ResponseOf, RouteName } from "../../../../src/protocol/routes.js";
import { show } from "../../../shared/rules/json-text.js";
import type { Login } from "../../driver/login.js";
import type { Account, Server } from "../../driver/server.js";
import { expectCertifies } from "./certificate.js";
import { mailsToKinOf } from "./mails.js";

type Entries = { [Name in RouteName]?: (request: RequestOf<Name>, result: ResponseOf<Name>, when: string) => unknown };

/** What the honest requests of one tour have stored and mailed. However they were written, nothing else may show. */
export class Ledger {
  readonly #addresses = new Map<string, AddressEntry>();
  readonly #mailed = new Map<string, CodePurpose[]>();
  #record?: Credentials;
  #staged?: Credentials;

  constructor(readonly server: Server) {}

  readonly #entries: Entries = {
    create: ({ address, credentials }) => {
      this.#record = credentials;
      this.#add(address, true);
    },
    srpStart: (_request, { s, kdf }, when) =>
      ensureEqual([s, kdf], [this.#record?.srp?.s, this.#record?.kdf], `s and kdf are not the record's ${when}.`),
    tokenStart: (_request, { kdf }, when) => ensureEqual(kdf, this.#record?.kdf, `kdf is not the record's ${when}.`),
    verifyAddress: ({ address }) => this.#update(address, { verified: true }),
    addAddress: ({ address, recovery }) => {
      this.#add(address, recovery);
      return this.server.newMailbox(address).nextCode("verify");
    },
    markAddress: ({ address, recovery }) => this.#update(address, { recovery }),
    removeAddress: ({ address }) => this.#addresses.delete(address),
    signCertificate: (request, { certificate }, when) =>
      expectCertifies(this.server, certificate, request, when.replace(/^after /, "")),
    changePassword: ({ credentials }) => {
      this.#record = credentials;
    },
    stageReset: ({ address, credentials }) => {
      this.#staged = credentials;
      this.#mailed.get(address)?.push("reset");
    },
    commitReset: () => {
      this.#record = this.#staged;
    },
  };

  /** Takes note of a request that succeeded, and judges its result. */
  async enter<Name extends RouteName>(route: Name, request: object, result: unknown, when: string): Promise<void> {
    await this.#entries[route]?.(request as RequestOf<Name>, result as ResponseOf<Name>, when);
  }

  async expectState(account: Account, login: Login, when: string, details?: ViolationDetails): Promise<void> {
    const expected = [...this.#addresses.values()].sort((a, b) => (a.address < b.address ? -1 : 1));
    ensureEqual(await account.addresses(login), expected, `The list of addresses is wrong ${when}.`, details);
    if (!expected.some(({ verified }) => verified)) return;
    const { WSUK, RUK } = await login.call("keys", {}, `a fetch of the keys ${when}`);
    const keys = { WSUK: this.#record?.WSUK, RUK: account.RUK };
    ensureEqual({ WSUK, RUK }, keys, `The keys are not those that were stored ${when}.`, details);
  }

  ensureMail(what: string, surplus?: ViolationDetails): void {
    for (const [address, purposes] of this.#mailed) {
      const mails = mailsToKinOf(this.server, address);
      const seen = mails.map(({ recipients }) => show(recipients)).join(", ");
      ensure(mails.length <= purposes.length, `More codes were mailed than ${what} should send.`, { seen, ...surplus });
      for (const { recipients, smtpUtf8, text } of mails) {
        const envelope = { requirement: "MAIL-2" };
        ensureEqual(recipients, [address], `The mail for ${what} has other recipients.`, envelope);
        ensure(smtpUtf8 || /^[ -~]*$/.test(address), `The mail for ${what} lacks SMTPUTF8.`, envelope);
        const codes = [...findCodes("verify", text), ...findCodes("reset", text)];
        ensure(codes.length === 1, `The mail for ${what} does not hold one code.`, { requirement: "MAIL-1" });
      }
    }
  }

  #add(address: string, recovery: boolean): void {
    this.#addresses.set(address, { address, verified: false, recovery });
    this.#mailed.set(address, ["verify"]);
  }

  #update(address: string, flags: Partial<AddressEntry>): void {
    this.#addresses.set(address, { ...(this.#addresses.get(address) as AddressEntry), ...flags });
  }
}
