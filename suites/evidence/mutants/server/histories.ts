import { setTimeout as sleep } from "node:timers/promises";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { extraTable, insteadOf, onRestart, refuse, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

/** Long enough for a rival to get in on a busy machine. */
const WINDOW_MS = 150;

/** Has each row of a table copied to `kept` as it is deleted. */
function keepDeleted({ store: { database } }: Parts, table: string): void {
  database.run(`CREATE TABLE IF NOT EXISTS kept AS SELECT * FROM ${table} WHERE 0`);
  database.run(`CREATE TRIGGER IF NOT EXISTS keeping BEFORE DELETE ON ${table}
    BEGIN INSERT INTO kept SELECT * FROM ${table} WHERE rowid = old.rowid; END`);
}

/** Each shows only in a combination of steps, in a race, or across a restart. */
export const historyFaults: Fault[] = [
  {
    id: "code/five-wrong-end-the-right",
    fault: "The fifth wrong code for an address ends the right one.",
    breaks: ["ERR-2"],
    alter({ addresses, logins, store }) {
      const misses = new Map<string, number>();
      wrapPart(addresses, "verify", (verify) => (loginId, request) => {
        const { instance } = logins.account(loginId);
        const key = `${instance} ${request.address}`;
        const countMiss = () => {
          misses.set(key, (misses.get(key) ?? 0) + 1);
          if (misses.get(key) === 5) store.verifications.delete(instance, request.address);
          return refuse("invalid-code");
        };
        insteadOf("invalid-code", () => verify(loginId, request), countMiss);
      });
    },
  },
  {
    id: "change/to-the-same-record-ends-nothing",
    fault: "A change to the record that is stored is skipped as needless, and so ends nothing.",
    breaks: ["CHANGE-3"],
    alter({ accounts, logins }) {
      wrapPart(accounts, "changePassword", (change) => (loginId, request) => {
        const { WSUK } = logins.activeAccount(loginId).credentials;
        if (request.previousWSUK !== WSUK || request.credentials.WSUK !== WSUK) change(loginId, request);
      });
    },
  },
  {
    id: "login/full-table-is-cleared",
    fault: "The 32nd login of an account ends all that it had, and not just the oldest.",
    breaks: ["LOGIN-1"],
    alter({ logins }) {
      const opened = new Map<string, string[]>();
      wrapPart(logins, "open", (open) => (binding, K) => {
        const earlier = opened.get(binding.instance) ?? [];
        if (earlier.length === 31) for (const loginId of earlier.splice(0)) logins.end(loginId);
        const loginId = open(binding, K);
        opened.set(binding.instance, [...earlier, loginId]);
        return loginId;
      });
    },
  },
  {
    id: "address/mark-rewrites-the-list",
    fault: "A mark writes all of the account's addresses anew, which ends their codes and staged resets.",
    breaks: ["ADDR-8"],
    alter({ addresses, logins, store }) {
      wrapPart(addresses, "mark", (mark) => (loginId, request) => {
        mark(loginId, request);
        const { instance } = logins.account(loginId);
        store.verifications.deleteAll(instance);
        store.stagings.deleteAll(instance);
      });
    },
  },
  {
    id: "address/unmark-ends-its-code",
    fault: "Unmarking an address that is not verified yet ends its code, as a remove does.",
    breaks: ["ADDR-8"],
    alter({ addresses, logins, store }) {
      wrapPart(addresses, "mark", (mark) => (loginId, request) => {
        mark(loginId, request);
        if (!request.recovery) store.verifications.delete(logins.account(loginId).instance, request.address);
      });
    },
  },
  {
    id: "login/least-used-makes-room",
    fault: "An account keeps 8 logins, and a new one ends the one that was used longest ago.",
    breaks: ["LOGIN-1"],
    alter({ logins }) {
      const byUse = new Map<string, Set<string>>();
      const touch = (instance: string, loginId: string): void => {
        const order = byUse.get(instance) ?? new Set();
        order.delete(loginId);
        byUse.set(instance, order.add(loginId));
        for (const idle of [...order].slice(0, -8)) if (order.delete(idle)) logins.end(idle);
      };
      wrapPart(logins, "open", (open) => (binding, K) => {
        const loginId = open(binding, K);
        touch(binding.instance, loginId);
        return loginId;
      });
      wrapPart(logins, "find", (find) => (loginId) => {
        const found = find(loginId);
        touch(found.account.instance, loginId);
        return found;
      });
    },
  },
  {
    id: "srp/login-is-made-after-the-check",
    fault: "A proof is checked, and after a wait its login is bound to whatever record the account has by then.",
    breaks: ["RESET-7"],
    alter({ handlers, logins, store }) {
      wrapPart(handlers, "srpFinish", (finish) => async (request, loginId) => {
        const response = await finish(request, loginId);
        const { login } = logins.find(response.loginId);
        await sleep(WINDOW_MS);
        login.generation = store.accounts.byInstance(login.instance)?.generation ?? login.generation;
        return response;
      });
    },
  },
  {
    id: "address/remove-trusts-an-earlier-look",
    fault: "A remove finds its login, waits, and then does its work without finding it again.",
    breaks: ["RACE-1"],
    alter({ addresses, handlers, logins, store }) {
      handlers.removeAddress = async (request, loginId) => {
        const { instance } = logins.activeAccount(loginId);
        await sleep(WINDOW_MS);
        const activeAccount = () => store.accounts.byInstance(instance) ?? refuse("invalid-login");
        whileReplaced(logins, { activeAccount }, () => addresses.remove(loginId, request));
        return {};
      };
    },
  },
  {
    id: "restart/removed-address-is-back",
    fault: "A removal is not stored, so the address is back after a restart.",
    breaks: ["STORE-3"],
    alter(parts) {
      keepDeleted(parts, "addresses");
      const sql =
        "INSERT OR IGNORE INTO addresses SELECT * FROM kept WHERE instance IN (SELECT instance FROM accounts)";
      parts.store.database.run(sql);
    },
  },
  {
    id: "restart/loses-stagings",
    fault: "Staged resets are kept in memory alone.",
    breaks: ["STORE-4"],
    alter: onRestart(({ store }) => store.database.run("DELETE FROM stagings")),
  },
  {
    id: "restart/renews-codes",
    fault: "A code that is read back at the start gets a whole new lifetime.",
    breaks: ["CODE-3"],
    alter: onRestart(({ codes, store }) => store.database.run("UPDATE verifications SET expires = ?", codes.expiry())),
  },
  {
    id: "expiry/second-add-keeps-the-first-expiry",
    fault: "The code of an address that is added again expires when the first code would have.",
    breaks: ["CODE-3"],
    alter({ store: { verifications } }) {
      wrapPart(verifications, "put", (put) => (code) => {
        put({ ...code, expires: verifications.find(code.instance, code.address)?.expires ?? code.expires });
      });
    },
  },
  {
    id: "kill/activation-is-written-late",
    fault: "That an account has become active is written to the disk only at a clean stop.",
    breaks: ["STORE-5"],
    alter(parts) {
      const note = extraTable(parts, "unwritten");
      parts.store.database.run("DELETE FROM unwritten");
      wrapPart(parts.store.accounts, "activate", (activate) => (instance) => {
        note(instance);
        activate(instance);
      });
    },
    onKill: ({ codes, store }) =>
      store.database.run("UPDATE accounts SET pendingUntil = ? WHERE instance IN unwritten", codes.expiry()),
  },
];
