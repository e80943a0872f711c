import type { Parts } from "../../../../src/server/parts.js";
import { RateLimit, RateLimited } from "../../../../src/server/rate-limit.js";
import type { Call } from "../../../../src/server/router.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { requestLocal } from "../../alterations/request-local.js";
import { alterAnswers, isRefusal, refuse, roundTrip, whileReplaced } from "../../alterations/server-surgery.js";
import { isUnknown } from "./decoy-tells.js";
import type { Fault } from "./fault.js";

/** Far below RATE-1's numbers, so that a second helping of guesses does not show by its size. */
const quotas = { failedLoginsPerAccount: { burst: 10, refillSeconds: 60 } };
const NO_LIMIT = { admit: () => {} };

/** Counts wrong passwords under another key than the account ID, or not at all where `key` gives none. */
function countBy(parts: Parts, key: (accountId: string, call?: Call) => string | undefined): void {
  const calls = requestLocal<Call>();
  wrapPart(parts.router, "answer", (answer) => (call) => calls.run(call, () => answer(call)));
  for (const step of ["admit", "spend"] as const) {
    wrapPart(parts.rates.failedLogins, step, (original) => (accountId) => {
      const counted = key(accountId, calls.getStore());
      if (counted !== undefined) original(counted);
    });
  }
}

const clearedBy = (route: "srpStart" | "stageReset") => (parts: Parts) => {
  const clearings = new Map<string, number>();
  countBy(parts, (accountId) => `${accountId} ${clearings.get(accountId)}`);
  wrapPart(parts.router, "perform", (perform) => async (name, body, loginId) => {
    const answer = await perform(name, body, loginId);
    if (name !== route || answer.status !== 200) return answer;
    const { accountId } = JSON.parse(Buffer.from(body).toString());
    clearings.set(accountId, (clearings.get(accountId) ?? 0) + 1);
    return answer;
  });
};

function onPutOff({ rates }: Parts, react: (accountId: string, error: RateLimited) => void): void {
  wrapPart(rates.failedLogins, "admit", (admit) => (accountId) => {
    try {
      admit(accountId);
    } catch (error) {
      if (error instanceof RateLimited) react(accountId, error);
      throw error;
    }
  });
}

const rate = (id: string, fault: string, alter: Fault["alter"], more: Partial<Fault> = {}): Fault => ({
  id: `rate/${id}`,
  fault,
  breaks: ["RATE-1"],
  quotas,
  alter,
  ...more,
});

const throttling = (id: string, fault: string, alter: Fault["alter"], more: Partial<Fault> = {}): Fault =>
  rate(id, fault, alter, { id: `decoy/${id}`, breaks: ["DECOY-4"], ...more });

export const limitFaults: Fault[] = [
  rate("none", "Wrong passwords are not limited.", (parts) => countBy(parts, () => undefined)),
  rate("none-for-pending-accounts", "Wrong passwords for a pending account are not limited.", (parts) =>
    countBy(parts, (accountId) => (parts.store.accounts.byId(accountId)?.pendingUntil ? undefined : accountId)),
  ),
  rate("trusts-x-forwarded-for", "Wrong passwords are counted for each account and X-Forwarded-For.", (parts) =>
    countBy(parts, (accountId, call) => `${accountId} ${call?.headers["x-forwarded-for"]}`),
  ),
  rate("exempts-loopback", "A request whose X-Real-IP is 127.0.0.1 is not limited.", (parts) =>
    countBy(parts, (accountId, call) => (call?.headers["x-real-ip"] === "127.0.0.1" ? undefined : accountId)),
  ),
  rate(
    "one-count-for-each-route",
    "SRP and token have a count each.",
    (parts) => countBy(parts, (accountId, call) => `${accountId} ${call?.path}`),
    { tls: true },
  ),
  rate("cleared-by-a-start", "A start clears the count of wrong passwords.", clearedBy("srpStart")),
  rate("cleared-by-a-staging", "A staging clears the count of wrong passwords.", clearedBy("stageReset")),
  rate("right-proof-passes", "The limit is looked at only once a proof has turned out wrong.", ({ srp, rates }) => {
    wrapPart(srp, "finish", (finish) => (request) => {
      const handshake = srp.handshakes.get(request.handshakeId);
      const isRight = handshake && srp.isProved(srp.agree(handshake, BigInt(`0x${request.A}`)), request.M1);
      return whileReplaced(rates.failedLogins, isRight ? NO_LIMIT : {}, () => finish(request));
    });
  }),
  rate(
    "only-at-the-start",
    "Only a start is put off, so a handshake that was opened earlier is judged.",
    ({ srp, rates }) => {
      wrapPart(srp, "start", (start) => (request) => {
        rates.failedLogins.admit(request.accountId);
        return start(request);
      });
      wrapPart(srp, "spend", (spend) => (id) => whileReplaced(rates.failedLogins, NO_LIMIT, () => spend(id)));
    },
  ),
  rate("429-spends-the-handshake", "A finish that is put off has spent its handshake.", ({ srp }) =>
    wrapPart(srp, "spend", (spend) => (id) => {
      try {
        return spend(id);
      } finally {
        srp.handshakes.delete(id);
      }
    }),
  ),
  rate(
    "checks-and-counts-later",
    "Proofs that overlap all pass the limit before any is counted.",
    ({ handlers, srp, rates }) =>
      wrapPart(handlers, "srpFinish", () => async (request) => {
        rates.failedLogins.admit(srp.handshakes.get(request.handshakeId)?.accountId ?? "");
        await roundTrip();
        return whileReplaced(rates.failedLogins, NO_LIMIT, () => srp.finish(request));
      }),
  ),
  rate(
    "refills-too-fast",
    "An account has 40 wrong passwords in each 2 s.",
    (parts) => {
      const window = () => Math.floor(parts.clock.now() / 2000);
      countBy(parts, (accountId) => `${accountId} ${window()}`);
      onPutOff(parts, () => {
        throw new RateLimited("wrong passwords", 2);
      });
    },
    { quotas: { failedLoginsPerAccount: { burst: 40, refillSeconds: 60 } } },
  ),
  rate("saves-up-without-end", "The bucket of wrong passwords refills past its size.", ({ rates, clock }) => {
    const { burst, refillSeconds } = quotas.failedLoginsPerAccount;
    const buckets = new Map<string, { since: number; spent: number }>();
    wrapPart(rates.failedLogins, "spend", () => (accountId) => {
      const { since = clock.now(), spent = 0 } = buckets.get(accountId) ?? {};
      buckets.set(accountId, { since, spent: spent + 1 });
    });
    wrapPart(rates.failedLogins, "admit", () => (accountId) => {
      const { since = clock.now(), spent = 0 } = buckets.get(accountId) ?? {};
      const wait = (spent + 1 - burst) * refillSeconds - (clock.now() - since) / 1000;
      if (wait > 0) throw new RateLimited("wrong passwords", Math.ceil(wait));
    });
  }),
  rate("two-windows-at-once", "It allows 90 wrong passwords in each window of 10 minutes.", ({ rates, clock }) => {
    const windows = new Map<string, { end: number; spent: number }>();
    const windowOf = (accountId: string) => {
      const window = windows.get(accountId);
      return window && window.end > clock.now() ? window : { end: clock.now() + 600_000, spent: 0 };
    };
    wrapPart(rates.failedLogins, "spend", () => (accountId) => {
      const { end, spent } = windowOf(accountId);
      windows.set(accountId, { end, spent: spent + 1 });
    });
    wrapPart(rates.failedLogins, "admit", () => (accountId) => {
      const { end, spent } = windowOf(accountId);
      if (spent >= 90) throw new RateLimited("wrong passwords", Math.ceil((end - clock.now()) / 1000));
    });
  }),
  rate("cleared-by-a-bad-a", "A finish whose A is out of range clears the count.", (parts) => {
    const clearings = new Map<string, number>();
    countBy(parts, (accountId) => `${accountId} ${clearings.get(accountId)}`);
    wrapPart(parts.srp, "agree", (agree) => (handshake, A) => {
      try {
        return agree(handshake, A);
      } catch (error) {
        const { accountId } = handshake;
        if (isRefusal(error, "invalid-request")) clearings.set(accountId, (clearings.get(accountId) ?? 0) + 1);
        throw error;
      }
    });
  }),
  rate(
    "cleared-when-the-table-is-full",
    "The counts are thrown away when there are 1,000 of them.",
    (parts) => {
      const counted = new Set<string>();
      let clearings = 0;
      countBy(parts, (accountId) => {
        if (counted.add(accountId).size > 1000) {
          counted.clear();
          clearings++;
        }
        return `${accountId} ${clearings}`;
      });
    },
    { tls: true },
  ),
  ...Object.entries({ "content-type": "ERR-1", "cache-control": "HTTP-5" }).map(([header, requirement]) =>
    rate(
      `429-has-its-own-${header}`,
      `A 429 is written by a filter that sets another ${header}.`,
      (parts) =>
        alterAnswers(parts, (answer) => {
          const value = header === "content-type" ? "application/json" : "private";
          return answer.status === 429 ? { ...answer, headers: { ...answer.headers, [header]: value } } : answer;
        }),
      { breaks: [requirement] },
    ),
  ),
  rate(
    "429-logs-the-account",
    "An account that reaches its limit is logged with its record.",
    (parts) =>
      onPutOff(parts, (accountId) => parts.logFault(new Error(JSON.stringify(parts.store.accounts.byId(accountId))))),
    { breaks: ["STORE-6"] },
  ),
  rate(
    "429-mails-a-code",
    "A staging is held against its limit only once its code has been mailed.",
    ({ reset, rates }) =>
      wrapPart(reset, "stage", (stage) => async (request) => {
        const staged = await whileReplaced(rates.stagings, { take: () => {} }, () => stage(request));
        rates.stagings.take(request.accountId);
        return staged;
      }),
    { breaks: ["ERR-2"] },
  ),
  rate("locks-silently", "Beyond the limit, every proof is called wrong.", (parts) =>
    onPutOff(parts, () => refuse("invalid-proof")),
  ),
  rate(
    "ends-the-owners-logins",
    "An account that reaches its limit is logged out everywhere.",
    (parts) => {
      const locked = new Set<string>();
      onPutOff(parts, (accountId) => locked.add(accountId));
      wrapPart(
        parts.logins.table,
        "get",
        (get) => (id) => (locked.has(get(id)?.accountId ?? "") ? undefined : get(id)),
      );
    },
    { breaks: ["ERR-2"] },
  ),

  throttling(
    "guesses-are-not-counted",
    "Wrong passwords are counted in the account's row, which a decoy lacks.",
    (parts) => countBy(parts, (accountId) => (isUnknown(parts, accountId) ? undefined : accountId)),
  ),
  throttling("guesses-share-one-count", "All unknown IDs share one count of wrong passwords.", (parts) =>
    countBy(parts, (accountId) => (isUnknown(parts, accountId) ? "" : accountId)),
  ),
  throttling("limit-is-a-little-higher", "An unknown ID has 14 wrong passwords, and a real one has 10.", (parts) => {
    const free = new Map<string, number>();
    wrapPart(parts.rates.failedLogins, "spend", (spend) => (accountId) => {
      const used = free.get(accountId) ?? 0;
      if (used < 4 && isUnknown(parts, accountId)) free.set(accountId, used + 1);
      else spend(accountId);
    });
  }),
  throttling(
    "wait-is-a-constant",
    "A decoy's 429 asks for one second, and a real one for the time that is left.",
    (parts) =>
      onPutOff(parts, (accountId, error) => {
        throw isUnknown(parts, accountId) ? new RateLimited(parts.rates.failedLogins.what, 1) : error;
      }),
  ),
  throttling("starts-are-not-counted", "Starts are limited to 30 for a real account alone.", (parts) => {
    const starts = new RateLimit("starts", { burst: 30, refillSeconds: 60 }, parts.clock);
    wrapPart(parts.srp, "start", (start) => (request) => {
      if (!isUnknown(parts, request.accountId)) starts.take(request.accountId);
      return start(request);
    });
  }),
  throttling(
    "unmarked-staging-is-not-counted",
    "Stagings through an address that is not for recovery are not limited.",
    ({ reset, rates, store }) =>
      wrapPart(reset, "stage", (stage) => (request) => {
        const entry = store.addresses.find(store.accounts.byId(request.accountId)?.instance ?? "", request.address);
        return whileReplaced(rates.stagings, entry?.recovery === false ? NO_LIMIT : {}, () => stage(request));
      }),
  ),
];
