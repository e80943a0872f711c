import type { AddressEntry } from "../../../../src/protocol/messages.js";
import type { Parts } from "../../../../src/server/parts.js";
import type { Staging } from "../../../../src/server/store/stagings.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { weakened } from "./weakened.js";

const resettingThrough =
  (mayReset: (entry: AddressEntry) => boolean) =>
  ({ reset, store }: Parts): void =>
    wrapPart(reset, "recoverable", () => (accountId, address) => {
      const account = store.accounts.byId(accountId);
      const entry = account && store.addresses.find(account.instance, address);
      return account && entry && mayReset(entry) ? { account, address } : undefined;
    });

/** Servers whose reset is open to more than the recovery mailbox, or gives more than it should. */
export const weakResets = [
  weakened("server/staging-applies-at-once", ["ACCESS-4"], "It installs the staged record before the commit.", {
    server: ({ store }) =>
      wrapPart(store.stagings, "insert", (insert) => (staging) => {
        insert(staging);
        store.accounts.replaceCredentials(staging.instance, staging.credentials);
      }),
  }),

  weakened("server/code-alone-commits", ["ACCESS-4"], "It finds the staging by its code, and ignores the secret.", {
    server: ({ reset, store, codes }) =>
      wrapPart(reset, "claim", (claim) => (request) => {
        const sql = "SELECT secretHash FROM stagings WHERE codeHash = ?";
        const [row] = store.database.all<Pick<Staging, "secretHash">>(sql, codes.hash(request.code));
        return (row && store.stagings.find(row.secretHash)) ?? claim(request);
      }),
  }),

  weakened("server/code-is-not-checked", ["ACCESS-4"], "The secret alone commits a reset.", {
    server: ({ reset, store, codes }) =>
      wrapPart(
        reset,
        "claim",
        (claim) => (request) => store.stagings.find(codes.hash(request.secret)) ?? claim(request),
      ),
  }),

  weakened("server/codes-stored-bare", ["ACCESS-12"], "It stores each code as it was mailed.", {
    server: ({ codes }) => wrapPart(codes, "hash", () => (code) => code),
  }),

  weakened("server/reset-keeps-old-wsuk", ["ACCESS-9"], "A reset replaces the verifier, and leaves WSUK as it was.", {
    server: ({ reset, store }) =>
      wrapPart(reset, "claim", (claim) => (request) => {
        const staging = claim(request);
        const { WSUK } = (store.accounts.byInstance(staging.instance) ?? staging).credentials;
        return { ...staging, credentials: { ...staging.credentials, WSUK } };
      }),
  }),

  weakened("server/staging-outlives-change", ["ACCESS-8"], "A change leaves the staged resets open.", {
    server: ({ store }) => wrapPart(store.stagings, "deleteAll", () => () => {}),
  }),

  weakened("server/staging-outlives-unmarking", ["ACCESS-8"], "Unmarking an address leaves its staged resets open.", {
    server: ({ store }) => wrapPart(store.stagings, "deleteThrough", () => () => {}),
  }),

  weakened("server/unmarked-address-resets", ["ACCESS-10"], "Any verified address gets a reset code.", {
    server: resettingThrough(({ verified }) => verified),
  }),

  weakened("server/unverified-address-resets", ["ACCESS-10"], "A marked address gets a reset code, verified or not.", {
    server: resettingThrough(({ recovery }) => recovery),
  }),

  weakened("server/removed-address-resets", ["ACCESS-10"], "It answers the removal of an address, and keeps the row.", {
    server: ({ store }) => wrapPart(store.addresses, "delete", () => () => {}),
  }),
];
