import { randomInt } from "node:crypto";
import { RateLimit, RateLimited } from "../../../../src/server/rate-limit.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { everyNth, type Trait } from "./trait.js";

/** 429s for any request, before its number is spent and after. Most ask for no wait, so that a run stays short. */
export const sheddingLoad: Trait = {
  alter({ router }) {
    const [shedsUnsealed, shedsSealed, asksForWait] = [everyNth(7), everyNth(5), everyNth(150)];
    const putOff = () => router.failure(new RateLimited("requests", asksForWait() ? 1 : 0));
    wrapPart(router, "answer", (answer) => async (call) => (shedsUnsealed() ? putOff() : answer(call)));
    wrapPart(router, "perform", (perform) => async (name, body, loginId) => {
      return loginId && shedsSealed() ? putOff() : perform(name, body, loginId);
    });
  },
};

const TIGHT = { burst: 2, refillSeconds: 1 };

export const tightQuotas: Trait = {
  quotas: { failedLoginsPerAccount: TIGHT, stagingsPerAccount: TIGHT, mailsPerAddress: TIGHT },
};

export const sheddingAtRandom: Trait = {
  alter: ({ router }) =>
    wrapPart(router, "answer", (answer) => async (call) => {
      return randomInt(10) === 0 ? router.failure(new RateLimited("requests", 0)) : answer(call);
    }),
};

export const strictLimit: Trait = { quotas: { failedLoginsPerAccount: { burst: 5, refillSeconds: 900 } } };

/** Once a client has gone on guessing at an account that is at its limit, all its logins are put off for an hour. */
export const limitByClient: Trait = {
  alter({ rates, router, clock }) {
    const client = new RateLimit("guesses from this client", { burst: 25, refillSeconds: 3600 }, clock);
    wrapPart(rates.failedLogins, "admit", (admit) => (accountId) => {
      try {
        admit(accountId);
      } catch (error) {
        client.spend("loopback");
        throw error;
      }
    });
    wrapPart(router, "perform", (perform) => async (name, body, loginId) => {
      try {
        if (/^(srp|token)/.test(name)) client.admit("loopback");
      } catch (error) {
        return router.failure(error);
      }
      return perform(name, body, loginId);
    });
  },
};
