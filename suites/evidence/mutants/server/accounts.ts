import type { AddressEntry } from "../../../../src/protocol/messages.js";
import type { SealedRoute } from "../../../../src/protocol/routes.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { refuse, roundTrip, strayFields } from "../../alterations/server-surgery.js";
import { trackLogins } from "./channel.js";
import type { Fault } from "./fault.js";

/** On one route, a pending account passes for an active one whose address is verified. */
const servingPending =
  (route: SealedRoute) =>
  ({ logins, router }: Parts) => {
    const exempt = new Set<string>();
    wrapPart(router, "perform", (perform) => (name, body, loginId = "") => {
      if (name !== route) return perform(name, body, loginId);
      exempt.add(loginId);
      return perform(name, body, loginId).finally(() => exempt.delete(loginId));
    });
    wrapPart(logins, "activeAccount", (activeAccount) => (loginId) => {
      return exempt.has(loginId) ? logins.account(loginId) : activeAccount(loginId);
    });
  };

const pendingFault = (id: string, what: string, route: SealedRoute): Fault => ({
  id: `pending/${id}`,
  fault: `A pending account can ${what}.`,
  breaks: ["CREATE-3"],
  alter: servingPending(route),
});

/** Lets `change` at the first address of each new account. */
const alterFirstAddress = (
  { accounts, store }: Parts,
  change: (entry: AddressEntry, request: object) => AddressEntry,
): void =>
  wrapPart(accounts, "create", (create) => async (request) => {
    await create(request);
    const instance = store.accounts.byId(request.accountId)?.instance ?? "";
    for (const entry of store.addresses.list(instance)) store.addresses.put(instance, change(entry, request));
  });

/** A new account gets the addresses of the last one with its ID. */
const inheritingAddresses =
  (from: "pending" | "active") =>
  ({ store: { accounts, addresses } }: Parts) => {
    const leftBehind = new Map<string, AddressEntry[]>();
    wrapPart(accounts, "delete", (remove) => (instance) => {
      const account = accounts.byInstance(instance);
      const kind = account?.pendingUntil === null ? "active" : "pending";
      if (account && kind === from) leftBehind.set(account.accountId, addresses.list(instance));
      remove(instance);
    });
    wrapPart(accounts, "insert", (insert) => (account) => {
      insert(account);
      for (const entry of leftBehind.get(account.accountId) ?? []) addresses.put(account.instance, entry);
    });
  };

export const accountFaults: Fault[] = [
  {
    id: "create/takes-flags-from-the-request",
    fault: "It copies the create's fields into the first address, `verified` included.",
    breaks: ["CREATE-1"],
    alter: (parts) =>
      alterFirstAddress(parts, (entry, request) => ({
        ...entry,
        verified: strayFields<AddressEntry>(request).verified ?? false,
      })),
  },
  {
    id: "create/first-address-is-unmarked",
    fault: "The first address is not marked for recovery.",
    breaks: ["CREATE-1"],
    alter: (parts) => alterFirstAddress(parts, (entry) => ({ ...entry, recovery: false })),
  },
  {
    id: "create/refuses-usernames",
    fault: "It wants every account ID to equal the first address.",
    breaks: ["CREATE-1"],
    alter: ({ accounts }) =>
      wrapPart(accounts, "requireOwnAddress", () => (accountId, address) => {
        if (accountId !== address) refuse("invalid-request");
      }),
  },
  {
    id: "create/takes-any-address-as-id",
    fault: "Anyone can take someone else's address as their account ID.",
    breaks: ["CREATE-2"],
    alter: ({ accounts }) => wrapPart(accounts, "requireOwnAddress", () => () => {}),
  },
  pendingFault("gets-keys", "fetch its keys", "keys"),
  pendingFault("changes-the-password", "change its password", "changePassword"),
  pendingFault("adds-addresses", "add an address, and so become active without its first one", "addAddress"),
  pendingFault("marks-addresses", "mark its address", "markAddress"),
  {
    id: "pending/gets-a-certificate",
    fault: "It certifies an account's own ID without asking whether that was ever verified.",
    breaks: ["CREATE-3"],
    alter(parts) {
      servingPending("signCertificate")(parts);
      wrapPart(parts.certificates, "requireVerified", (requireVerified) => (instance, address) => {
        if (parts.store.accounts.byInstance(instance)?.accountId !== address) requireVerified(instance, address);
      });
    },
  },
  {
    id: "pending/cannot-delete-itself",
    fault: "A delete needs an active account.",
    breaks: ["CREATE-3"],
    alter: ({ accounts, logins }) =>
      wrapPart(accounts, "delete", (remove) => (loginId) => {
        logins.activeAccount(loginId);
        remove(loginId);
      }),
  },
  {
    id: "create/replaces-an-active-account",
    fault: "A create is an upsert, which also replaces an active account.",
    breaks: ["CREATE-4"],
    alter: ({ accounts, store }) => wrapPart(accounts, "replaceable", () => (id) => store.accounts.byId(id)),
  },
  {
    id: "create/pending-account-blocks-the-id",
    fault: "A stranger's pending account keeps the owner from creating theirs.",
    breaks: ["CREATE-4"],
    alter: ({ accounts }) =>
      wrapPart(accounts, "replaceable", (replaceable) => (id) => replaceable(id) && refuse("account-exists")),
  },
  {
    id: "create/keeps-the-replaced-addresses",
    fault: "A create overwrites a pending account's row, and leaves the stranger's address in it.",
    breaks: ["CREATE-4"],
    alter: inheritingAddresses("pending"),
  },
  {
    id: "create/checks-the-id-early",
    fault: "It asks whether the ID is free before it mails, and replaces whatever has the ID afterwards.",
    breaks: ["CREATE-4"],
    alter({ accounts, store }) {
      const requireFree = accounts.replaceable.bind(accounts);
      wrapPart(accounts, "replaceable", () => (id) => store.accounts.byId(id));
      wrapPart(accounts, "create", (create) => async (request) => {
        requireFree(request.accountId);
        await roundTrip();
        return create(request);
      });
    },
  },
  {
    id: "login/one-per-account",
    fault: "A login ends the account's earlier one.",
    breaks: ["LOGIN-1"],
    alter: ({ logins }) => Object.assign(logins.table.limits, { perAccount: 1 }),
  },
  {
    id: "login/wrong-password-ends-all",
    fault: "A wrong password ends the account's logins, so a stranger can log the owner out.",
    breaks: ["LOGIN-1"],
    alter(parts) {
      const loginsOf = trackLogins(parts);
      wrapPart(parts.rates.failedLogins, "spend", () => (accountId) => {
        for (const [loginId] of loginsOf(accountId)) parts.logins.end(loginId);
      });
    },
  },
  {
    id: "login/logout-does-nothing",
    fault: "A logout succeeds, and leaves it to the client to forget the keys.",
    breaks: ["LOGIN-2"],
    alter: ({ logins }) => wrapPart(logins, "end", () => () => {}),
  },
  {
    id: "login/logout-ends-all",
    fault: "A logout ends every login of the account.",
    breaks: ["LOGIN-2"],
    alter(parts) {
      const loginsOf = trackLogins(parts);
      wrapPart(parts.logins, "end", (end) => (loginId) => {
        for (const [each] of loginsOf(parts.logins.account(loginId).accountId)) end(each);
      });
    },
  },
  {
    id: "delete/only-logs-out",
    fault: "A delete marks the account for a later clean-up, and until then it still logs in.",
    breaks: ["DELETE-1"],
    alter: ({ accounts, logins }) => wrapPart(accounts, "delete", () => (loginId) => logins.end(loginId)),
  },
  {
    id: "delete/leaves-the-addresses",
    fault: "Addresses are kept by account ID and outlive a delete, so the ID's next owner inherits them.",
    breaks: ["DELETE-1"],
    alter: inheritingAddresses("active"),
  },
];
