import { fromHex, randomBytes, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { H } from "../../../../src/crypto/srp.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import type { Mutant } from "../mutant.js";
import { type Fault, faultySystem } from "./faulty-system.js";

const freshKey = (): string => toHex(randomBytes(32));

const altersPassword = (alter: (password: string) => string): Fault => ({
  client: ({ records }) =>
    wrapPart(records, "deriveC", (derive) => (accountId, secret, kdf) => {
      return derive(accountId, "password" in secret ? { password: alter(secret.password) } : secret, kdf);
    }),
});

/** Opens a login with no look at the record, for a token that `trusts` lets by. */
function trustingTokens(
  { token, store, logins }: Parts,
  trusts: (S1: string) => boolean,
  accepted?: Set<string>,
): void {
  wrapPart(token, "finish", (finish) => (request) => {
    const account = store.accounts.byId(request.accountId);
    const K = randomBytes(32);
    if (account && trusts(request.S1)) return { loginId: logins.open(account, K), K: toHex(K) };
    const response = finish(request);
    accepted?.add(request.S1);
    return response;
  });
}

export const accountMutants: Mutant[] = [
  {
    ...faultySystem("life/ruk-drawn-at-each-fetch", ["SYS-1"], "The server draws RUK anew for each device.", {
      server: ({ accounts }) => wrapPart(accounts, "keys", (keys) => (login) => ({ ...keys(login), RUK: freshKey() })),
    }),
    breaksHonestPath: true,
  },
  faultySystem("life/ruk-under-a-key-in-memory", ["SYS-2"], "RUK is stored under a key that is drawn at each start.", {
    server({ accounts }) {
      const pad = randomBytes(32);
      const masked = (RUK: string) => toHex(fromHex(RUK).map((byte, i) => byte ^ (pad[i] ?? 0)));
      wrapPart(accounts, "create", (create) => (request) => create({ ...request, RUK: masked(request.RUK) }));
      wrapPart(accounts, "keys", (keys) => (login) => ({ ...keys(login), RUK: masked(keys(login).RUK) }));
    },
  }),
  faultySystem("life/create-overwrites", ["SYS-3"], "A create replaces an account that is in use.", {
    server: ({ accounts, store }) => wrapPart(accounts, "replaceable", () => (id) => store.accounts.byId(id)),
  }),
  faultySystem("life/one-key-for-both", ["SYS-5"], "The client draws one key, and uses it as SUK and as RUK.", {
    client({ records }) {
      const key = records.drawUserKey();
      wrapPart(records, "drawUserKey", () => () => key.slice());
    },
  }),
  faultySystem("life/ruk-from-the-account-id", ["SYS-5"], "The server derives RUK from the account ID.", {
    server: ({ accounts }) =>
      wrapPart(accounts, "create", (create) => (request) => {
        return create({ ...request, RUK: toHex(H(utf8(request.accountId))) });
      }),
  }),

  faultySystem("login/token-unchecked", ["SYS-4"], "The server takes any token for an account that exists.", {
    token: true,
    server: (parts) => trustingTokens(parts, () => true),
  }),
  faultySystem(
    "login/password-lower-cased",
    ["SYS-4"],
    "The client lower-cases the password, as it does the account ID.",
    altersPassword((password) => password.toLowerCase()),
  ),
  faultySystem(
    "login/password-cut-at-72",
    ["SYS-4"],
    "The client stretches only the first 72 characters.",
    altersPassword((password) => password.slice(0, 72)),
  ),
  faultySystem(
    "login/password-as-latin-1",
    ["SYS-4"],
    "The client keeps only the low byte of each character.",
    altersPassword((password) => Buffer.from(password, "latin1").toString("latin1")),
  ),
  faultySystem(
    "login/password-trimmed",
    ["SYS-4"],
    "The client trims the password.",
    altersPassword((password) => password.trim()),
  ),
  faultySystem(
    "login/accents-dropped",
    ["SYS-4"],
    "The client decomposes the password, and drops its marks.",
    altersPassword((password) => password.normalize("NFD").replace(/\p{M}/gu, "")),
  ),
  faultySystem(
    "login/password-as-ucs-2",
    ["SYS-4"],
    "The client writes each character beyond 16 bits as a question mark.",
    altersPassword((password) => password.replace(/[\u{10000}-\u{10ffff}]/gu, "?")),
  ),
  faultySystem(
    "login/token-cache-never-cleared",
    ["SYS-12", "SYS-13"],
    "A token that once worked is cached for ever.",
    {
      token: true,
      server(parts) {
        const accepted = new Set<string>();
        trustingTokens(parts, (S1) => accepted.has(S1), accepted);
      },
    },
  ),

  faultySystem("change/draws-a-new-suk", ["SYS-11"], "A change wraps a new SUK, as a create does.", {
    client: ({ records }) =>
      wrapPart(records, "make", (make) => (accountId, secret, kdf) => make(accountId, secret, kdf, randomBytes(32))),
  }),
  faultySystem("change/keeps-the-old-wsuk", ["SYS-11"], "A change stores the new verifier beside the old WSUK.", {
    server: ({ accounts }) =>
      wrapPart(accounts, "changePassword", (change) => (login, request) => {
        change(login, { ...request, credentials: { ...request.credentials, WSUK: request.previousWSUK } });
      }),
  }),
  faultySystem("change/replaces-ruk", ["SYS-11"], "A change draws a new RUK.", {
    server: ({ accounts, logins, store }) =>
      wrapPart(accounts, "changePassword", (change) => (login, request) => {
        change(login, request);
        store.database.run(
          "UPDATE accounts SET RUK = ? WHERE instance = ?",
          freshKey(),
          logins.account(login).instance,
        );
      }),
  }),
  faultySystem("change/never-stored", ["SYS-12"], "The server acknowledges a change and does not store it.", {
    server: ({ accounts }) => wrapPart(accounts, "changePassword", () => () => {}),
  }),
  faultySystem("change/logins-live-on", ["SYS-19"], "Logins outlive a change and a reset.", {
    server: ({ store: { accounts } }) =>
      wrapPart(accounts, "current", () => (login) => accounts.byInstance(login.instance)),
  }),
  faultySystem("change/update-without-where", ["SYS-20"], "A new record is written to every account.", {
    server: ({ store }) =>
      wrapPart(store.accounts, "replaceCredentials", (replace) => (instance, credentials) => {
        replace(instance, credentials);
        store.database.run("UPDATE accounts SET credentials = ?", JSON.stringify(credentials));
      }),
  }),
];
