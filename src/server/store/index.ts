import { AccountStore } from "./accounts.js";
import { AddressStore } from "./addresses.js";
import type { Database } from "./database.js";
import { StagingStore } from "./stagings.js";
import { VerificationStore } from "./verifications.js";

/** The tables, and the database whose transactions span them. */
export interface Store {
  readonly database: Database;
  readonly accounts: AccountStore;
  readonly addresses: AddressStore;
  readonly verifications: VerificationStore;
  readonly stagings: StagingStore;
}

export const storeOn = (database: Database): Store => ({
  database,
  accounts: new AccountStore(database),
  addresses: new AddressStore(database),
  verifications: new VerificationStore(database),
  stagings: new StagingStore(database),
});
