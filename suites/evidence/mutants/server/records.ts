import { fromHex, parseJson, toInteger } from "../../../../src/crypto/bytes.js";
import { N } from "../../../../src/crypto/srp.js";
import type { Credentials, Messages } from "../../../../src/protocol/messages.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { refuse, reviveRequests, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const CARRIERS = {
  create: { route: "create", message: "CreateRequest" },
  change: { route: "changePassword", message: "ChangePasswordRequest" },
  reset: { route: "stageReset", message: "StageResetRequest" },
} as const;

const onEachCarrier = Object.entries(CARRIERS).flatMap(([name, { route, message: carrier }]): Fault[] => [
  {
    id: `${name}/takes-any-verifier`,
    fault: `A ${name} stores any v of the right length, 0 and 1 included.`,
    breaks: ["CRED-1"],
    // Each of the three reads its record before it first waits.
    alter: ({ input, router }) =>
      wrapPart(router, "perform", (perform) => (called, body, loginId) => {
        const unchecked = called === route ? { verifier: (v: string) => v } : {};
        return whileReplaced(input, unchecked, () => perform(called, body, loginId));
      }),
  },
  {
    id: `${name}/takes-a-record-with-no-verifier`,
    fault: `A ${name} stores a record that has neither srp nor token.`,
    breaks: ["CRED-2"],
    alter({ input }) {
      const isBare = ({ srp, token }: Credentials) => !srp && !token;
      wrapPart(input, "message", (message) => (name, body) => {
        const request = parseJson(body) as Messages[typeof carrier];
        const isLetThrough = name === carrier && isBare(request.credentials);
        return isLetThrough ? (request as Messages[typeof name]) : message(name, body);
      });
      wrapPart(input, "credentials", (read) => (record) => (isBare(record) ? record : read(record)));
    },
  },
]);

const storingRuk =
  (store: (RUK: string) => string) =>
  ({ store: { accounts } }: Parts) =>
    wrapPart(accounts, "insert", (insert) => (account) => insert({ ...account, RUK: store(account.RUK) }));

export const recordFaults: Fault[] = [
  ...onEachCarrier,
  {
    id: "record/verifier-is-only-checked-for-zero",
    fault: "It refuses a v that is 0 modulo N, but takes 1 and N − 1.",
    breaks: ["CRED-1"],
    alter: ({ input }) =>
      wrapPart(input, "verifier", () => (v) => (toInteger(fromHex(v)) % N === 0n ? refuse("invalid-request") : v)),
  },
  {
    id: "record/unknown-kdf-is-the-default",
    fault: "A KDF name that it does not know is stored as standard.",
    breaks: ["CRED-2"],
    alter: (parts) =>
      reviveRequests(parts, (field, value) =>
        field === "kdf" && typeof value === "string" && !parts.settings.discovery.kdfs.includes(value)
          ? "standard"
          : value,
      ),
  },
  {
    id: "record/digits-become-a-number",
    fault: "RUK's column has numeric affinity, so hex that holds only digits is rounded.",
    breaks: ["CRED-3"],
    alter: storingRuk((RUK) => (/^\d+$/.test(RUK) ? BigInt(Number(RUK)).toString().padStart(RUK.length, "0") : RUK)),
  },
  {
    id: "record/server-draws-ruk",
    fault: "It draws a RUK of its own, as Firefox Accounts does, and ignores the create's.",
    breaks: ["CRED-3", "KEYS-1"],
    breaksHonestPath: true,
    alter: (parts) => storingRuk(() => parts.reset.drawSecret())(parts),
  },
  {
    id: "record/keys-are-cached",
    fault: "A fetch gives the keys from a cache that a change does not clear.",
    breaks: ["KEYS-1"],
    alter({ accounts, logins, store }) {
      const cache = new Map<string, string>();
      wrapPart(store.accounts, "insert", (insert) => (account) => {
        cache.set(account.instance, account.credentials.WSUK);
        insert(account);
      });
      wrapPart(accounts, "keys", (keys) => (loginId) => {
        const current = keys(loginId);
        return { ...current, WSUK: cache.get(logins.account(loginId).instance) ?? current.WSUK };
      });
    },
  },
];
