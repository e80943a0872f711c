import { fromHex, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { H } from "../../../../src/crypto/srp.js";
import { METHODS } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const overTls: Fault[] = [
  {
    id: "token/hashes-the-hex-of-s1",
    fault: "It hashes the hex text of S1 in place of its bytes.",
    breaks: ["TOKEN-2"],
    alter: ({ token }) =>
      wrapPart(token, "isProved", () => (credentials, S1) => toHex(H(utf8(S1))) === credentials?.token?.hash),
  },
  {
    id: "token/start-names-the-default-kdf",
    fault: "A token start names the KDF standard, whatever the record says.",
    breaks: ["TOKEN-2"],
    alter: ({ token }) => wrapPart(token, "start", (start) => (request) => ({ ...start(request), kdf: "standard" })),
  },
  {
    id: "token/k-is-derived-from-s1",
    fault: "K is a hash of S1, and so the same in each login.",
    breaks: ["TOKEN-2"],
    alter: ({ token }) =>
      wrapPart(token, "finish", (finish) => (request) => {
        return whileReplaced(token, { drawKey: () => H(utf8("K"), fromHex(request.S1)) }, () => finish(request));
      }),
  },
  {
    id: "token/takes-any-accounts-s1",
    fault: "It asks whether any account has the hash of S1, and not whether this one has.",
    breaks: ["TOKEN-3"],
    alter: ({ token, store: { database } }) =>
      wrapPart(token, "isProved", (isProved) => (own, S1) => {
        const rows = database.all<{ credentials: string }>("SELECT credentials FROM accounts");
        return Boolean(own?.token) && rows.some(({ credentials }) => isProved(JSON.parse(credentials), S1));
      }),
  },
  {
    id: "token/takes-the-stored-hash",
    fault: "For rows from before it hashed, it also compares S1 with the stored value as it is.",
    breaks: ["TOKEN-3"],
    alter: ({ token }) =>
      wrapPart(token, "isProved", (isProved) => (credentials, S1) => {
        return S1 === credentials?.token?.hash || isProved(credentials, S1);
      }),
  },
  {
    id: "token/no-hash-matches-anything",
    fault: "It compares as many bytes as the stored hash has, so any S1 logs in to an srp record.",
    breaks: ["TOKEN-3"],
    alter: ({ token }) =>
      wrapPart(token, "isProved", () => (credentials, S1) => {
        return toHex(H(fromHex(S1))).startsWith(credentials?.token?.hash ?? "");
      }),
  },
  {
    id: "token/other-kind-is-left-behind",
    fault: "A new record overwrites only the columns of its own kind, so the old password of the other kind stays.",
    breaks: ["TOKEN-3"],
    alter: ({ store: { accounts } }) =>
      wrapPart(accounts, "replaceCredentials", (replace) => (instance, credentials) => {
        replace(instance, { ...accounts.byInstance(instance)?.credentials, ...credentials });
      }),
  },
];

export const tokenFaults: Fault[] = [
  ...overTls.map((fault) => ({ ...fault, tls: true })),
  {
    id: "token/offered-over-http",
    fault: "It lists token where it is reached without TLS.",
    breaks: ["TOKEN-4"],
    discovery: { methods: [...METHODS] },
  },
];
