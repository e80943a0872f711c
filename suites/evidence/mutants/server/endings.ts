import type { Parts } from "../../../../src/server/parts.js";
import type { Account, Binding } from "../../../../src/server/store/accounts.js";
import type { Staging } from "../../../../src/server/store/stagings.js";
import type { StoredCode } from "../../../../src/server/store/verifications.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { trackLogins } from "./channel.js";
import type { Fault } from "./fault.js";

/** Calls `note` just before something ends what is open on an account. `used` is the staging that a commit spends. */
type Before = (parts: Parts, note: (account: Account, used?: Staging) => void) => void;

const beforeChange: Before = ({ accounts, logins }, note) =>
  wrapPart(accounts, "changePassword", (change) => (loginId, request) => {
    note(logins.account(loginId));
    change(loginId, request);
  });

const beforeCommit: Before = ({ reset, store }, note) =>
  wrapPart(reset, "claim", (claim) => (request) => {
    const staging = claim(request);
    note(store.accounts.byInstance(staging.instance) as Account, staging);
    return staging;
  });

const beforeDelete: Before = ({ accounts, logins }, note) =>
  wrapPart(accounts, "delete", (remove) => (loginId) => {
    note(logins.account(loginId));
    remove(loginId);
  });

const beforeReplacement: Before = ({ accounts }, note) =>
  wrapPart(accounts, "replaceable", (replaceable) => (accountId) => {
    const replaced = replaceable(accountId);
    if (replaced) note(replaced);
    return replaced;
  });

const beforeRemoval: Before = ({ addresses, logins }, note) =>
  wrapPart(addresses, "remove", (remove) => (loginId, request) => {
    note(logins.account(loginId));
    remove(loginId, request);
  });

/** What is open at that moment goes on with whichever account has the ID. */
function keepBindings(parts: Parts, before: Before, bindingsOf: (accountId: string) => (Binding | undefined)[]): void {
  const { accounts } = parts.store;
  const kept = new Set<Binding | undefined>();
  before(parts, ({ accountId }) => {
    for (const binding of bindingsOf(accountId)) kept.add(binding);
  });
  wrapPart(accounts, "current", (current) => (binding) => {
    return kept.has(binding) ? accounts.byId(binding.accountId) : current(binding);
  });
}

/** Gives the function that takes a kept row out, for the account that now has its ID and address. */
function keepRows<Row extends StoredCode>(parts: Parts, before: Before, rowsOf: (instance: string) => Row[]) {
  const { accounts, addresses } = parts.store;
  const kept = new Map<string, { accountId: string; row: Row }>();
  before(parts, ({ accountId, instance }, used) => {
    for (const row of rowsOf(instance)) kept.set(row.codeHash, { accountId, row });
    if (used) kept.delete(used.codeHash);
  });
  return (code: string): Row | undefined => {
    const found = kept.get(parts.codes.hash(code));
    const instance = found && accounts.byId(found.accountId)?.instance;
    if (!found || !instance || !addresses.find(instance, found.row.address)) return undefined;
    kept.delete(found.row.codeHash);
    return { ...found.row, instance };
  };
}

const LEAVING = {
  logins(parts: Parts, before: Before) {
    const loginsOf = trackLogins(parts);
    keepBindings(parts, before, (accountId) => loginsOf(accountId).map(([, login]) => login));
  },
  handshakes(parts: Parts, before: Before) {
    const started: (Binding | undefined)[] = [];
    wrapPart(parts.srp.handshakes, "add", (add) => (handshake) => {
      started.push(handshake.binding);
      return add(handshake);
    });
    keepBindings(parts, before, (accountId) => started.filter((binding) => binding?.accountId === accountId));
  },
  codes(parts: Parts, before: Before) {
    const { database, verifications } = parts.store;
    const take = keepRows(parts, before, (instance) =>
      database.all<StoredCode>("SELECT * FROM verifications WHERE instance = ?", instance),
    );
    wrapPart(parts.addresses, "verify", (verify) => (loginId, request) => {
      const row = take(request.code);
      if (row) verifications.put(row);
      verify(loginId, request);
    });
  },
  stagings(parts: Parts, before: Before) {
    const { database, stagings } = parts.store;
    const take = keepRows(parts, before, (instance) =>
      database
        .all<Staging>("SELECT secretHash FROM stagings WHERE instance = ?", instance)
        .flatMap(({ secretHash }) => stagings.find(secretHash) ?? []),
    );
    wrapPart(parts.reset, "commit", (commit) => (request) => {
      const row = take(request.code);
      if (row && !stagings.find(row.secretHash)) stagings.insert(row);
      commit(request);
    });
  },
};

type Thing = keyof typeof LEAVING;
const EVERYTHING = Object.keys(LEAVING) as Thing[];

const leaves = (folder: string, event: string, requirement: string, before: Before, things = EVERYTHING): Fault[] =>
  things.map((thing) => ({
    id: `${folder}/leaves-${thing}`,
    fault: `The account's open ${thing} outlive ${event}.`,
    breaks: [requirement],
    alter: (parts) => LEAVING[thing](parts, before),
  }));

const overreaches = (folder: string, requirement: string, before: Before): Fault => ({
  id: `${folder}/ends-stagings-by-address`,
  fault: `A ${folder} deletes stagings by their address, also those of another account that has it.`,
  breaks: [requirement],
  alter: (parts) =>
    before(parts, ({ instance }) => {
      const sql = "DELETE FROM stagings WHERE address IN (SELECT address FROM addresses WHERE instance = ?)";
      parts.store.database.run(`${sql} AND instance != ?`, instance, instance);
    }),
});

export const endingFaults: Fault[] = [
  ...leaves("change", "a change", "CHANGE-3", beforeChange),
  ...leaves("reset", "a reset", "RESET-7", beforeCommit),
  ...leaves("delete", "a delete, and work on the next account with that ID", "DELETE-2", beforeDelete),
  ...leaves("create", "its replacement, and work on the owner's account", "CREATE-5", beforeReplacement, [
    "logins",
    "handshakes",
    "codes",
  ]),
  ...leaves("address/removal", "the removal of their address, once it is back", "ADDR-10", beforeRemoval, [
    "codes",
    "stagings",
  ]),
  overreaches("change", "CHANGE-3", beforeChange),
  overreaches("reset", "RESET-7", beforeCommit),
  overreaches("delete", "DELETE-1", beforeDelete),
  {
    id: "delete/logins-keep-their-copy",
    fault: "Each login holds a copy of its account, and serves that after a delete until the ID is taken again.",
    breaks: ["DELETE-2"],
    alter(parts) {
      const { accounts } = parts.store;
      const deleted = new Map<string, Account>();
      beforeDelete(parts, (account) => deleted.set(account.instance, account));
      wrapPart(accounts, "current", (current) => (binding) => {
        return accounts.byId(binding.accountId) ? current(binding) : deleted.get(binding.instance);
      });
    },
  },
];
