import { Channel } from "./channel.js";
import type { Clock } from "./clock.js";
import { Codes } from "./codes.js";
import { type Handlers, routeHandlers } from "./handlers.js";
import { Input } from "./input.js";
import { Logins } from "./logins.js";
import type { Mailer } from "./mailer.js";
import { AccountOperations } from "./operations/accounts.js";
import { AddressOperations } from "./operations/addresses.js";
import { CertificateOperations } from "./operations/certificates.js";
import { ResetOperations } from "./operations/reset.js";
import { SrpOperations } from "./operations/srp.js";
import { TokenOperations } from "./operations/token.js";
import { type Rates, ratesFor } from "./rates.js";
import { Router } from "./router.js";
import type { Secrets } from "./secrets.js";
import type { Settings } from "./settings.js";
import type { Database } from "./store/database.js";
import { type Store, storeOn } from "./store/index.js";

/** What a server is given. It owns none of them. */
export interface Surroundings {
  readonly settings: Settings;
  readonly database: Database;
  readonly secrets: Secrets;
  readonly mailer: Mailer;
  readonly clock: Clock;
  /** Told of each 5xx, whose cause the client does not learn. */
  logFault(error: Error): void;
}

/** The reference server without its socket. Each part is given only parts that were built before it. */
export class Parts {
  readonly settings: Settings;
  readonly secrets: Secrets;
  readonly mailer: Mailer;
  readonly clock: Clock;
  readonly logFault: Surroundings["logFault"];
  readonly store: Store;
  readonly rates: Rates;
  readonly input: Input;
  readonly codes: Codes;
  readonly logins: Logins;
  readonly srp: SrpOperations;
  readonly token: TokenOperations;
  readonly accounts: AccountOperations;
  readonly addresses: AddressOperations;
  readonly reset: ResetOperations;
  readonly certificates: CertificateOperations;
  readonly handlers: Handlers;
  readonly channel: Channel;
  readonly router: Router;

  constructor({ settings, database, secrets, mailer, clock, logFault }: Surroundings) {
    this.settings = settings;
    this.secrets = secrets;
    this.mailer = mailer;
    this.clock = clock;
    this.logFault = logFault;

    this.store = storeOn(database);
    this.rates = ratesFor(settings.quotas, clock);
    this.input = new Input(settings);
    this.codes = new Codes({ settings, clock, mailer });
    this.logins = new Logins({ settings, clock, store: this.store });

    const { store, rates, input, codes, logins } = this;
    this.srp = new SrpOperations({ settings, secrets, clock, store, rates, input, logins });
    this.token = new TokenOperations({ store, rates, input, logins });
    this.accounts = new AccountOperations({ store, rates, input, logins, codes });
    this.addresses = new AddressOperations({ settings, store, rates, input, logins, codes });
    this.reset = new ResetOperations({ settings, store, rates, input, codes, accounts: this.accounts });
    this.certificates = new CertificateOperations({ settings, secrets, clock, store, input, logins });

    const { srp, token, accounts, addresses, reset, certificates } = this;
    this.handlers = routeHandlers({ srp, token, accounts, addresses, reset, certificates, logins });
    this.channel = new Channel({ input, logins });
    const { handlers, channel } = this;
    this.router = new Router({ settings, input, channel, handlers, certificates, logFault });
  }

  /** Removes all that has expired. Nothing depends on when this runs. */
  sweep(): void {
    const { database, accounts, verifications, stagings } = this.store;
    for (const table of [this.logins.table, this.srp.handshakes, ...Object.values(this.rates)]) table.sweep();
    database.transaction(() => {
      for (const store of [accounts, verifications, stagings]) store.sweep(this.clock.now());
    });
    database.checkpoint();
  }
}
