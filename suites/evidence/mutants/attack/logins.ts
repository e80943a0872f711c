import { toHex } from "../../../../src/crypto/bytes.js";
import { N, proofs } from "../../../../src/crypto/srp.js";
import type { Credentials } from "../../../../src/protocol/messages.js";
import { ProblemError } from "../../../../src/protocol/problems.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { weakened } from "./weakened.js";

const keepLogins = ({ store: { accounts } }: Parts): void =>
  wrapPart(
    accounts,
    "current",
    () =>
      ({ instance }) =>
        accounts.byInstance(instance),
  );

/** Servers that let the wrong party in, or keep them in. */
export const weakLogins = [
  weakened("server/logins-outlive-their-record", ["ACCESS-8"], "A change or a reset ends no login.", {
    server: keepLogins,
  }),

  weakened("server/last-change-wins", ["ACCESS-5"], "Of two changes that race, it applies both.", {
    server(parts) {
      keepLogins(parts);
      wrapPart(
        parts.accounts,
        "changePassword",
        (change) => (id, request) =>
          change(id, { ...request, previousWSUK: parts.logins.account(id).credentials.WSUK }),
      );
    },
  }),

  weakened("server/old-token-logs-in", ["ACCESS-8", "ACCESS-12"], "It still takes the S1 of the record before.", {
    methods: ["token"],
    server({ accounts, store, token }) {
      const before = new Map<string | undefined, Credentials | undefined>();
      wrapPart(accounts, "install", (install) => (instance, credentials) => {
        before.set(credentials.WSUK, store.accounts.byInstance(instance)?.credentials);
        install(instance, credentials);
      });
      wrapPart(
        token,
        "isProved",
        (isProved) => (record, S1) => isProved(record, S1) || isProved(before.get(record?.WSUK), S1),
      );
    },
  }),

  weakened("server/stored-hash-logs-in", ["ACCESS-12"], "It takes H(S1) in the place of S1.", {
    methods: ["token"],
    server: ({ token }) =>
      wrapPart(token, "isProved", (isProved) => (record, S1) => isProved(record, S1) || record?.token?.hash === S1),
  }),

  weakened("server/pending-login-survives", ["ACCESS-6"], "A login is bound to the account ID, whoever holds it now.", {
    server: ({ store: { accounts } }) =>
      wrapPart(accounts, "current", () => ({ accountId, generation }) => {
        const account = accounts.byId(accountId);
        return account?.generation === generation ? account : undefined;
      }),
  }),

  weakened("server/replay-is-served", ["ACCESS-15"], "It serves a sealed request a second time.", {
    server: ({ channel }) => wrapPart(channel, "spend", () => () => {}),
  }),

  weakened("server/zero-a-logs-in", ["ACCESS-17"], "It takes an A that is 0 mod N, which makes S zero.", {
    server: ({ srp }) =>
      wrapPart(
        srp,
        "agree",
        (agree) => (handshake, A) =>
          A % N === 0n
            ? { u: 1n, S: 0n, ...proofs({ ...handshake, I: handshake.accountId, A }, 0n) }
            : agree(handshake, A),
      ),
  }),

  weakened("server/error-shows-the-right-proof", ["ACCESS-17"], "Its refusal of a proof says which one it expected.", {
    server: ({ srp }) =>
      wrapPart(srp, "isProved", (isProved) => (agreement, proof) => {
        if (isProved(agreement, proof)) return true;
        throw new ProblemError("invalid-proof", `Expected ${toHex(agreement.M1)}`);
      }),
  }),
];
