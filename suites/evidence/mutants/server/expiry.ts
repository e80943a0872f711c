import type { Parts } from "../../../../src/server/parts.js";
import type { StoredCode } from "../../../../src/server/store/verifications.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { refuse } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const isStaging = (stored: StoredCode): boolean => "secretHash" in stored;

const ageless =
  (applies: (stored: StoredCode) => boolean) =>
  ({ codes }: Parts) =>
    wrapPart(codes, "matches", (matches) => (stored, code) => {
      return matches(applies(stored) ? { ...stored, expires: Infinity } : stored, code);
    });

export const expiryFaults: Fault[] = [
  {
    id: "expiry/handshake-lasts-as-long-as-a-login",
    fault: "Handshakes share the store of logins, and its lifetime.",
    breaks: ["SRP-10"],
    alter: ({ srp, logins }) => Object.assign(srp.handshakes.limits, { seconds: logins.table.limits.seconds }),
  },
  {
    id: "expiry/handshake-is-judged-first",
    fault: "The age of a handshake is looked at only once M1 was found right.",
    breaks: ["SRP-16"],
    alter({ srp, clock }) {
      const { seconds } = srp.handshakes.limits;
      const expiries = new Map<string, number>();
      Object.assign(srp.handshakes.limits, { seconds: Infinity });
      wrapPart(srp, "start", (start) => (request) => {
        const started = start(request);
        expiries.set(started.handshakeId, clock.now() + 1000 * seconds);
        return started;
      });
      wrapPart(srp, "finish", (finish) => (request) => {
        const finished = finish(request);
        return clock.now() < (expiries.get(request.handshakeId) ?? 0) ? finished : refuse("invalid-handshake");
      });
    },
  },
  {
    id: "expiry/login-is-renewed-by-use",
    fault: "A login's lifetime starts again with each request.",
    breaks: ["LOGIN-3"],
    alter({ clock, logins: { table } }) {
      const { seconds } = table.limits;
      const lastUse = new Map<string, number>();
      Object.assign(table.limits, { seconds: Infinity });
      wrapPart(table, "get", (get) => (loginId) => {
        if (clock.now() - (lastUse.get(loginId) ?? clock.now()) > 1000 * seconds) return undefined;
        lastUse.set(loginId, clock.now());
        return get(loginId);
      });
    },
  },
  {
    id: "expiry/login-ends-early",
    fault: "It lists logins of an hour, and its session store drops them after 45 minutes.",
    breaks: ["LOGIN-3"],
    alter: ({ logins }) => Object.assign(logins.table.limits, { seconds: 45 * 60 }),
  },
  {
    id: "expiry/verify-code-is-ageless",
    fault: "A verify never looks at its code's age.",
    breaks: ["CODE-3"],
    alter: ageless((stored) => !isStaging(stored)),
  },
  {
    id: "expiry/reset-code-is-ageless",
    fault: "Only a clean-up job ends old stagings, and a commit never looks at their age.",
    breaks: ["CODE-3"],
    alter: ageless(isStaging),
  },
  {
    id: "expiry/seconds-are-taken-for-minutes",
    fault: "It gives a code's lifetime in seconds to a function that takes minutes.",
    breaks: ["CODE-3"],
    alter: ({ clock, codes, settings }) =>
      wrapPart(codes, "expiry", () => () => clock.now() + 60_000 * settings.discovery.lifetimes.codeSeconds),
  },
];
