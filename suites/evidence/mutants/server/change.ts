import type { Credentials } from "../../../../src/protocol/messages.js";
import type { Parts } from "../../../../src/server/parts.js";
import type { Account } from "../../../../src/server/store/accounts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { isRefusal, refuse, roundTrip, strayFields } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

export function setRuk({ store }: Parts, instance: string, RUK: string): void {
  store.database.run("UPDATE accounts SET RUK = ? WHERE instance = ?", RUK, instance);
}

/** Writes a record and ends nothing. */
export function overwriteRecord({ store }: Parts, instance: string, credentials: object): void {
  store.database.run("UPDATE accounts SET credentials = ? WHERE instance = ?", JSON.stringify(credentials), instance);
}

/** `step` gets the account as it was before. */
function afterChange({ accounts, logins }: Parts, step: (before: Account, request: object, loginId: string) => void) {
  wrapPart(accounts, "changePassword", (change) => (loginId, request) => {
    const before = logins.account(loginId);
    change(loginId, request);
    step(before, request, loginId);
  });
}

/** Puts these fields of the old record back. */
export function restoreFields(parts: Parts, before: Account, ...fields: (keyof Credentials)[]): void {
  const kept = Object.fromEntries(fields.map((field) => [field, before.credentials[field]]));
  const current = parts.store.accounts.byInstance(before.instance)?.credentials;
  overwriteRecord(parts, before.instance, { ...current, ...kept });
}

const keepingOld = (field: keyof Credentials) => (parts: Parts) =>
  afterChange(parts, (before) => restoreFields(parts, before, field));

export const changeFaults: Fault[] = [
  {
    id: "change/keeps-the-old-wsuk",
    fault: "A change writes the verifier but not WSUK, which the new password cannot unwrap.",
    breaks: ["CHANGE-1"],
    alter: keepingOld("WSUK"),
  },
  {
    id: "change/keeps-the-old-verifier",
    fault: "A change writes WSUK but not the verifier, so only the old password logs in.",
    breaks: ["CHANGE-1"],
    alter: keepingOld("srp"),
  },
  {
    id: "change/keeps-the-old-kdf",
    fault: "A change leaves the name of the KDF as it was.",
    breaks: ["CHANGE-1"],
    alter: keepingOld("kdf"),
  },
  {
    id: "change/writes-wsuk-first",
    fault: "It writes WSUK before it checks the verifier, with no transaction round the two.",
    breaks: ["CHANGE-1", "ERR-2"],
    alter: (parts) =>
      wrapPart(parts.accounts, "changePassword", (change) => (loginId, request) => {
        try {
          change(loginId, request);
        } catch (error) {
          if (!isRefusal(error, "invalid-request")) throw error;
          const { instance, credentials } = parts.logins.account(loginId);
          overwriteRecord(parts, instance, { ...credentials, WSUK: request.credentials.WSUK });
          throw error;
        }
      }),
  },
  {
    id: "change/takes-ruk-from-the-request",
    fault: "A change shares its code with the create, and so writes a RUK if the request has one.",
    breaks: ["CHANGE-2"],
    alter: (parts) =>
      afterChange(parts, ({ instance, RUK }, request) =>
        setRuk(parts, instance, strayFields<Account>(request).RUK ?? RUK),
      ),
  },
  {
    id: "change/drops-unverified-addresses",
    fault: "To end the account's codes, a change deletes the addresses that wait for one.",
    breaks: ["CHANGE-2"],
    alter: (parts) =>
      afterChange(parts, ({ instance }) =>
        parts.store.database.run("DELETE FROM addresses WHERE instance = ? AND verified = 0", instance),
      ),
  },
  {
    id: "change/ends-its-own-login",
    fault: "A change also ends the login that made it.",
    breaks: ["CHANGE-3"],
    alter: (parts) => afterChange(parts, (_before, _request, loginId) => parts.logins.end(loginId)),
  },
  {
    id: "change/ignores-previous-wsuk",
    fault: "It never compares previousWSUK, so a stale device overwrites a newer record.",
    breaks: ["CHANGE-4"],
    alter: ({ accounts, logins }) =>
      wrapPart(accounts, "changePassword", (change) => (loginId, request) => {
        change(loginId, { ...request, previousWSUK: logins.account(loginId).credentials.WSUK });
      }),
  },
  {
    id: "change/compares-the-iv-alone",
    fault: "It takes the IV for a version of WSUK, and compares no more of previousWSUK.",
    breaks: ["CHANGE-4"],
    alter: ({ accounts, logins }) =>
      wrapPart(accounts, "changePassword", (change) => (loginId, request) => {
        const { WSUK } = logins.account(loginId).credentials;
        change(loginId, { ...request, previousWSUK: request.previousWSUK.slice(0, 34) + WSUK.slice(34) });
      }),
  },
  {
    id: "change/compares-and-writes-apart",
    fault: "It compares previousWSUK and writes in two steps, so changes that race all succeed.",
    breaks: ["CHANGE-5"],
    alter: ({ accounts, handlers, input, logins }) =>
      wrapPart(handlers, "changePassword", () => async (request, loginId) => {
        const { instance, credentials } = logins.activeAccount(loginId);
        const { login } = logins.find(loginId);
        if (request.previousWSUK !== credentials.WSUK) refuse("conflict");
        await roundTrip();
        accounts.install(instance, input.credentials(request.credentials));
        login.generation++;
        return {};
      }),
  },
];
