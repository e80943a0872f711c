import { randomUUID } from "node:crypto";
import type { ChangePasswordRequest, CreateRequest, Credentials, KeysResponse } from "../../protocol/messages.js";
import { ProblemError } from "../../protocol/problems.js";
import type { Codes } from "../codes.js";
import type { Input } from "../input.js";
import type { Logins } from "../logins.js";
import type { Rates } from "../rates.js";
import type { Account } from "../store/accounts.js";
import type { Store } from "../store/index.js";

interface Needs {
  readonly store: Store;
  readonly rates: Pick<Rates, "mails">;
  readonly input: Input;
  readonly logins: Logins;
  readonly codes: Codes;
}

/** See spec/accounts.md. */
export class AccountOperations {
  constructor(private readonly needs: Needs) {}

  requireOwnAddress(accountId: string, address: string): void {
    if (accountId.includes("@") && address !== accountId) {
      throw new ProblemError("invalid-request", "An account ID that is an address has to be the first address");
    }
  }

  /** The pending account that a create would replace, if there is one. */
  replaceable(accountId: string): Account | undefined {
    const existing = this.needs.store.accounts.byId(accountId);
    if (existing?.pendingUntil === null) throw new ProblemError("account-exists");
    return existing;
  }

  async create(request: CreateRequest): Promise<void> {
    const { input, codes, store, rates } = this.needs;
    const accountId = input.accountId(request.accountId);
    const address = input.address(request.address);
    const credentials = input.credentials(request.credentials);
    this.requireOwnAddress(accountId, address);
    this.replaceable(accountId);
    rates.mails.take(address);
    const code = await codes.mail("verify", address);

    store.database.transaction(() => {
      const replaced = this.replaceable(accountId);
      if (replaced) store.accounts.delete(replaced.instance);
      const instance = randomUUID();
      const pendingUntil = code.expires;
      store.accounts.insert({ instance, accountId, generation: 0, credentials, RUK: request.RUK, pendingUntil });
      store.addresses.put(instance, { address, verified: false, recovery: true });
      store.verifications.put({ instance, ...code });
    });
  }

  keys(loginId: string): KeysResponse {
    const { credentials, RUK } = this.needs.logins.activeAccount(loginId);
    return { WSUK: credentials.WSUK, RUK };
  }

  /** For a change and a reset alike. The new generation ends the logins and handshakes. */
  install(instance: string, credentials: Credentials): void {
    const { store } = this.needs;
    store.database.transaction(() => {
      store.accounts.replaceCredentials(instance, credentials);
      store.verifications.deleteAll(instance);
      store.stagings.deleteAll(instance);
    });
  }

  changePassword(loginId: string, request: ChangePasswordRequest): void {
    const { input, logins, store } = this.needs;
    const { login } = logins.find(loginId);
    // The checks are inside, since another server may share the file.
    login.generation = store.database.transaction(() => {
      const account = logins.activeAccount(loginId);
      const credentials = input.credentials(request.credentials);
      if (request.previousWSUK !== account.credentials.WSUK) throw new ProblemError("conflict");
      this.install(account.instance, credentials);
      return account.generation + 1;
    });
  }

  delete(loginId: string): void {
    const { store, logins } = this.needs;
    store.database.transaction(() => store.accounts.delete(logins.account(loginId).instance));
  }
}
