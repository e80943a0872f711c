import { randomBytes, toHex } from "../../crypto/bytes.js";
import type { CommitResetRequest, StageResetRequest, StageResetResponse } from "../../protocol/messages.js";
import { ProblemError } from "../../protocol/problems.js";
import type { Codes } from "../codes.js";
import type { Input } from "../input.js";
import type { Rates } from "../rates.js";
import type { Settings } from "../settings.js";
import type { Account } from "../store/accounts.js";
import type { Store } from "../store/index.js";
import type { Staging } from "../store/stagings.js";
import type { AccountOperations } from "./accounts.js";
import { isRecoveryAddress } from "./addresses.js";

const SECRET_BYTES = 32;

interface Needs {
  readonly settings: Settings;
  readonly store: Pick<Store, "database" | "accounts" | "addresses" | "stagings">;
  readonly rates: Pick<Rates, "mails" | "stagings">;
  readonly input: Input;
  readonly codes: Codes;
  readonly accounts: Pick<AccountOperations, "install">;
}

/** See spec/reset.md. */
export class ResetOperations {
  constructor(private readonly needs: Needs) {}

  /** The account and its stored address, if that address may reset it. */
  recoverable(accountId: string, address: string): { account: Account; address: string } | undefined {
    const account = this.needs.store.accounts.byId(accountId);
    const entry = account && this.needs.store.addresses.find(account.instance, address);
    return account && entry && isRecoveryAddress(entry) ? { account, address: entry.address } : undefined;
  }

  drawSecret(): string {
    return toHex(randomBytes(SECRET_BYTES));
  }

  async stage(request: StageResetRequest): Promise<StageResetResponse> {
    const { input, codes, store, rates, settings } = this.needs;
    const accountId = input.accountId(request.accountId);
    const address = input.address(request.address);
    const credentials = input.credentials(request.credentials);
    // Decoys count too, or a 429 would tell them apart.
    rates.mails.admit(address);
    rates.stagings.take(accountId);
    rates.mails.spend(address);

    const secret = this.drawSecret();
    const target = this.recoverable(accountId, address);
    if (!target) {
      await codes.imitateMail();
      store.database.imitateWrite();
      return { secret };
    }
    const code = await codes.mail("reset", target.address);

    store.database.transaction(() => {
      // What ended the account's stagings during the mail ends this one too.
      if (!store.accounts.current(target.account) || !this.recoverable(accountId, address)) return;
      const { instance } = target.account;
      store.stagings.insert({ secretHash: codes.hash(secret), instance, credentials, ...code });
      store.stagings.keepNewest(instance, settings.quotas.keptPerAccount);
    });
    return { secret };
  }

  claim({ secret, code }: CommitResetRequest): Staging {
    const { codes, store } = this.needs;
    const staging = store.stagings.find(codes.hash(secret));
    if (!staging || !codes.matches(staging, code)) throw new ProblemError("invalid-code");
    return staging;
  }

  commit(request: CommitResetRequest): void {
    this.needs.store.database.transaction(() => {
      const { instance, credentials } = this.claim(request);
      this.needs.accounts.install(instance, credentials);
    });
  }
}
