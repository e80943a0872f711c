import { type ChannelKeys, deriveChannelKeys } from "../protocol/channel.js";
import { ProblemError } from "../protocol/problems.js";
import type { Clock } from "./clock.js";
import { ExpiringTable } from "./expiring-table.js";
import type { Settings } from "./settings.js";
import type { Account, Binding } from "./store/accounts.js";
import type { Store } from "./store/index.js";

export interface Login extends Binding {
  readonly keys: ChannelKeys;
  /** Moves on with the account when this login changes the password. */
  generation: number;
  lastSeq: number;
}

interface Needs {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly store: Pick<Store, "accounts">;
}

/** See spec/accounts.md#logins. Sealed operations get a login's id and ask here, again after each wait. */
export class Logins {
  readonly table: ExpiringTable<Login>;

  constructor(private readonly needs: Needs) {
    const { discovery, quotas } = needs.settings;
    const limits = { seconds: discovery.lifetimes.loginSeconds, total: quotas.openLogins };
    this.table = new ExpiringTable({ what: "logins", ...limits, perAccount: quotas.keptPerAccount }, needs.clock);
  }

  /** Gives the login's id. */
  open({ accountId, instance, generation }: Binding, K: Uint8Array): string {
    return this.table.add({ accountId, instance, generation, keys: deriveChannelKeys(K), lastSeq: 0 });
  }

  find(loginId: string): { login: Login; account: Account } {
    const login = this.table.get(loginId);
    const account = login && this.needs.store.accounts.current(login);
    if (!login || !account) throw new ProblemError("invalid-login");
    return { login, account };
  }

  account(loginId: string): Account {
    return this.find(loginId).account;
  }

  activeAccount(loginId: string): Account {
    const account = this.account(loginId);
    if (account.pendingUntil !== null) throw new ProblemError("account-pending");
    return account;
  }

  end(loginId: string): void {
    this.table.delete(loginId);
  }
}
