import { randomUUID } from "node:crypto";
import { randomBytes, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { H } from "../../../../src/crypto/srp.js";
import type { Parts } from "../../../../src/server/parts.js";
import type { StoredCode } from "../../../../src/server/store/verifications.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { insteadOf, refuse, roundTrip, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";
import { weakDrawFaults } from "./weak-draws.js";

const drawing =
  (draw: () => string) =>
  ({ codes }: Parts) =>
    wrapPart(codes, "draw", () => draw);

/** A verify looks its code up in `table`, and compares only the columns of `same`. */
const findingCodeBy =
  (table: "verifications" | "stagings", same: "instance" | "address") =>
  ({ addresses, codes, logins, store }: Parts) =>
    wrapPart(addresses, "verify", (verify) => (loginId, request) => {
      const own = { instance: logins.account(loginId).instance, address: request.address };
      const sql = `SELECT * FROM ${table} WHERE codeHash = ? AND ${same} = ?`;
      const [found] = store.database.all<StoredCode>(sql, codes.hash(request.code), own[same]);
      whileReplaced(store.verifications, found ? { find: () => found } : {}, () => verify(loginId, request));
    });

export const codeFaults: Fault[] = [
  {
    id: "code/is-a-uuid",
    fault: "A code is a UUID, which has 122 random bits.",
    breaks: ["CODE-1"],
    alter: drawing(() => randomUUID().replaceAll("-", "")),
  },
  {
    id: "code/starts-with-the-time",
    fault: "A code is 16 bytes, of which the first 6 are the time.",
    breaks: ["CODE-1"],
    alter: drawing(() => Date.now().toString(16).padStart(12, "0") + toHex(randomBytes(10))),
  },
  {
    id: "code/has-eight-digits",
    fault: "A code is 4 bytes, short enough to type and to guess.",
    breaks: ["CODE-1"],
    breaksHonestPath: true,
    alter: drawing(() => toHex(randomBytes(4))),
  },
  {
    id: "code/is-derived-from-the-address",
    fault: "A code is a keyed hash of its purpose and address, and so the same each time.",
    breaks: ["CODE-1"],
    alter: ({ codes, secrets }) =>
      wrapPart(codes, "mail", (mail) => (purpose, address) => {
        const draw = () => toHex(H(secrets.decoySecret, utf8(purpose + address)));
        return whileReplaced(codes, { draw }, () => mail(purpose, address));
      }),
  },
  {
    id: "code/only-a-prefix-counts",
    fault: "A code is cut to the 16 characters of its column before it is hashed.",
    breaks: ["ADDR-6", "RESET-4"],
    alter: ({ codes }) => wrapPart(codes, "hash", (hash) => (secret) => hash(secret.slice(0, 16))),
  },
  {
    id: "code/serves-any-address",
    fault: "A code verifies whichever address of its account the request names.",
    breaks: ["ADDR-6"],
    alter: findingCodeBy("verifications", "instance"),
  },
  {
    id: "code/serves-any-account",
    fault: "A code verifies its address for whichever account sends it.",
    breaks: ["ADDR-6"],
    alter: findingCodeBy("verifications", "address"),
  },
  {
    id: "code/verified-address-takes-any",
    fault: "A verify of an address that is verified already succeeds, whatever the code.",
    breaks: ["ADDR-6"],
    alter: ({ addresses, logins, store }) =>
      wrapPart(addresses, "verify", (verify) => (loginId, request) => {
        const entry = store.addresses.find(logins.account(loginId).instance, request.address);
        if (!entry?.verified) verify(loginId, request);
      }),
  },
  {
    id: "code/wrong-guess-burns-it",
    fault: "A wrong code deletes the right one.",
    breaks: ["ERR-2"],
    alter: ({ addresses, logins, store }) =>
      wrapPart(addresses, "verify", (verify) => (loginId, request) => {
        const burn = () => {
          store.verifications.delete(logins.account(loginId).instance, request.address);
          refuse("invalid-code");
        };
        insteadOf("invalid-code", () => verify(loginId, request), burn);
      }),
  },
  {
    id: "code/reset-code-verifies",
    fault: "Codes are stored without their purpose, so a reset code verifies an address.",
    breaks: ["CODE-2"],
    alter: findingCodeBy("stagings", "instance"),
  },
  {
    id: "code/verify-code-is-not-spent",
    fault: "A verify code stays after its use.",
    breaks: ["CODE-2"],
    alter: ({ store }) => wrapPart(store.verifications, "delete", () => () => {}),
  },
  {
    id: "code/reset-code-is-not-spent",
    fault: "A commit deletes the account's other stagings but not its own, so it can be sent again.",
    breaks: ["CODE-2"],
    alter: ({ reset, store }) =>
      wrapPart(reset, "commit", (commit) => (request) => {
        const staging = reset.claim(request);
        commit(request);
        store.stagings.insert(staging);
      }),
  },
  {
    id: "code/verify-code-is-spent-late",
    fault: "It reads a verify code and deletes it in two steps, so uses that race all succeed.",
    breaks: ["CODE-2"],
    alter: ({ addresses, handlers, logins, store }) =>
      wrapPart(handlers, "verifyAddress", () => async (request, loginId) => {
        const stored = store.verifications.find(logins.account(loginId).instance, request.address);
        await roundTrip();
        whileReplaced(store.verifications, { find: () => stored }, () => addresses.verify(loginId, request));
        return {};
      }),
  },
  {
    id: "code/reset-code-is-spent-late",
    fault: "It reads a staging and commits it in two steps, so commits that race all succeed.",
    breaks: ["CODE-2", "CHANGE-5"],
    alter: ({ accounts, handlers, reset }) =>
      wrapPart(handlers, "commitReset", () => async (request) => {
        const { instance, credentials } = reset.claim(request);
        await roundTrip();
        accounts.install(instance, credentials);
        return {};
      }),
  },
  ...weakDrawFaults,
];
