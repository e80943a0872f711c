import type { Clock } from "./clock.js";
import { RateLimit } from "./rate-limit.js";
import type { Quotas } from "./settings.js";

export type Rates = Readonly<Record<"failedLogins" | "stagings" | "mails", RateLimit>>;

export const ratesFor = (quotas: Quotas, clock: Clock): Rates => ({
  failedLogins: new RateLimit("failed logins for this account", quotas.failedLoginsPerAccount, clock),
  stagings: new RateLimit("resets staged for this account", quotas.stagingsPerAccount, clock),
  mails: new RateLimit("mails to this address", quotas.mailsPerAddress, clock),
});
