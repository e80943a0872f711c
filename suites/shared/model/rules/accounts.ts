import { end, issue } from "../grants.js";
import { type Rules, refuse } from "../rule.js";
import { grantsOf, share } from "../state.js";

/** spec/accounts.md. */
export const ACCOUNT_RULES: Rules<"create" | "keys" | "changePassword" | "deleteAccount"> = {
  create: {
    covers: "CREATE-1",
    keeps: { others: "ADDR-7" },
    obstacles: ({ state }, { accountId, address }) => [
      accountId.includes("@") && address !== accountId && refuse("invalid-request", "CREATE-2", "the ID is an address"),
      state.accounts[accountId]?.active && refuse("account-exists", "CREATE-4", "the account is active"),
    ],
    apply(moment, { accountId, address, password, RUK, gives }) {
      const { state, at } = moment;
      const owed = state.accounts[accountId] ? "CREATE-4" : "CREATE-1";
      end(grantsOf(state, accountId), "CREATE-5", "belongs to a pending account that was replaced");
      const addresses = { [address]: { verified: false, recovery: true } };
      const owedBy = { record: owed, rest: owed };
      state.accounts[accountId] = { id: accountId, RUK, made: at, active: false, password, addresses, owedBy };
      issue(moment, { name: gives, kind: "code", accountId, address, owedBy: "ADDR-5" });
      return { mail: "verify" };
    },
  },

  keys: {
    covers: "KEYS-1",
    apply: ({ account: { password, RUK, owedBy } }) => ({
      shows: [
        { WSUKOf: password, requirement: owedBy.record },
        { RUK, requirement: owedBy.rest },
      ],
    }),
  },

  changePassword: {
    covers: "CHANGE-1",
    keeps: { grants: "CHANGE-3", record: "CHANGE-1", rest: "CHANGE-2", others: "CHANGE-3" },
    obstacles: ({ account }, { previous }) => [
      !share("WSUKOf", previous, account.password) && refuse("conflict", "CHANGE-4", "that is not the stored WSUK"),
    ],
    apply({ state, account, login }, { password }) {
      account.password = password;
      const others = grantsOf(state, account.id).filter((grant) => grant !== login);
      end(others, "CHANGE-3", "was ended by a change");
    },
  },

  deleteAccount: {
    covers: "DELETE-1",
    keeps: { others: "DELETE-1" },
    whilePending: true,
    apply({ state, account }) {
      delete state.accounts[account.id];
      end(grantsOf(state, account.id), "DELETE-2", "was ended by a delete");
    },
  },
};
