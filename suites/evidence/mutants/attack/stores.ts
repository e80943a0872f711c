import { randomBytes, toHex } from "../../../../src/crypto/bytes.js";
import { ProblemError } from "../../../../src/protocol/problems.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { weakened } from "./weakened.js";

const freshKey = (): string => toHex(randomBytes(32));

/** Servers that keep the wrong keys, or give them or certificates to the wrong account. */
export const weakStores = [
  {
    ...weakened("server/ruk-drawn-for-each-fetch", ["ACCESS-1"], "It draws a RUK for each fetch, and stores none.", {
      server: ({ accounts }) => wrapPart(accounts, "keys", (keys) => (id) => ({ ...keys(id), RUK: freshKey() })),
    }),
    breaksHonestPath: true,
  },

  weakened("server/one-ruk-for-all", ["ACCESS-7"], "It stores one and the same RUK for every account.", {
    server({ store }) {
      const RUK = freshKey();
      wrapPart(store.accounts, "insert", (insert) => (account) => insert({ ...account, RUK }));
    },
  }),

  weakened("server/ruk-outlives-delete", ["ACCESS-6"], "An ID that is created again gets its earlier RUK back.", {
    server({ store }) {
      const RUKs = new Map<string, string>();
      wrapPart(store.accounts, "insert", (insert) => (account) => {
        const RUK = RUKs.get(account.accountId) ?? account.RUK;
        RUKs.set(account.accountId, RUK);
        insert({ ...account, RUK });
      });
    },
  }),

  weakened("server/reset-replaces-ruk", ["ACCESS-3", "ACCESS-9"], "A reset draws a new RUK.", {
    server: ({ reset, store }) =>
      wrapPart(reset, "commit", (commit) => (request) => {
        const { instance } = reset.claim(request);
        commit(request);
        store.database.run("UPDATE accounts SET RUK = ? WHERE instance = ?", freshKey(), instance);
      }),
  }),

  weakened(
    "server/previous-wsuk-given-out",
    ["ACCESS-20"],
    "Beside the keys, it gives the WSUK from before the last change.",
    {
      server({ accounts, logins }) {
        const earlier = new Map<string, string>();
        wrapPart(accounts, "changePassword", (change) => (id, request) => {
          change(id, request);
          earlier.set(logins.account(id).instance, request.previousWSUK);
        });
        wrapPart(accounts, "keys", (keys) => (id) => ({
          ...keys(id),
          previousWSUK: earlier.get(logins.account(id).instance),
        }));
      },
    },
  ),

  weakened("server/keys-of-the-named-account", ["ACCESS-17"], "A request for keys may name the account.", {
    server: ({ handlers, store }) =>
      wrapPart(handlers, "keys", (keys) => async (request, id) => {
        const own = await keys(request, id);
        const named = "accountId" in request ? store.accounts.byId(String(request.accountId)) : undefined;
        return named ? { WSUK: named.credentials.WSUK, RUK: named.RUK } : own;
      }),
  }),

  weakened("server/certifies-unverified-address", ["ACCESS-17"], "It certifies an address that was only added.", {
    server: ({ certificates, addresses }) =>
      wrapPart(
        certificates,
        "requireVerified",
        () => (instance, address) => void addresses.requireEntry(instance, address),
      ),
  }),

  weakened("server/certifies-first-address-alone", ["ACCESS-7"], "It certifies no address but the account's first.", {
    server: ({ certificates, store }) =>
      wrapPart(certificates, "requireVerified", (requireVerified) => (instance, address) => {
        requireVerified(instance, address);
        if (store.addresses.list(instance)[0]?.address !== address) throw new ProblemError("address-unverified");
      }),
  }),
];
