import { randomBytes, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { H } from "../../../../src/crypto/srp.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import type { Mutant } from "../mutant.js";
import { faultySystem } from "./faulty-system.js";

/** Every code that the server draws from now on, the newest last. */
function watchCodes({ codes }: Parts): string[] {
  const drawn: string[] = [];
  wrapPart(codes, "draw", (draw) => () => {
    const code = draw();
    drawn.push(code);
    return code;
  });
  return drawn;
}

export const resetMutants: Mutant[] = [
  faultySystem("reset/keeps-the-old-wsuk", ["SYS-13"], "A reset stores the new verifier beside the old WSUK.", {
    server: ({ reset, store }) =>
      wrapPart(reset, "claim", (claim) => (request) => {
        const staging = claim(request);
        const { WSUK } = (store.accounts.byInstance(staging.instance) ?? staging).credentials;
        return { ...staging, credentials: { ...staging.credentials, WSUK } };
      }),
  }),
  faultySystem("reset/replaces-ruk", ["SYS-14"], "A reset draws a new RUK along with the new SUK.", {
    server: ({ reset, store }) =>
      wrapPart(reset, "claim", (claim) => (request) => {
        const staging = claim(request);
        store.database.run("UPDATE accounts SET RUK = ? WHERE instance = ?", toHex(randomBytes(32)), staging.instance);
        return staging;
      }),
  }),
  faultySystem("reset/secure-data-under-ruk", ["SYS-15"], "Both categories are encrypted under RUK.", {
    client: ({ sites }) =>
      wrapPart(sites, "domainKey", (derive) => async (visit, category) => {
        return { ...(await derive(visit, "recoverable")), category };
      }),
  }),
  faultySystem("reset/suk-from-the-password", ["SYS-15"], "A new SUK is derived from the password, not drawn.", {
    client({ records }) {
      const drawn = new WeakSet<Uint8Array>();
      wrapPart(records, "drawUserKey", (draw) => () => {
        const key = draw();
        drawn.add(key);
        return key;
      });
      wrapPart(records, "make", (make) => async (accountId, secret, kdf, SUK) => {
        return make(accountId, secret, kdf, drawn.has(SUK) ? H(await records.deriveC(accountId, secret, kdf)) : SUK);
      });
    },
  }),
  faultySystem("reset/applied-at-staging", ["SYS-16"], "The staged record is installed before the mail is answered.", {
    server: ({ store }) =>
      wrapPart(store.stagings, "insert", (insert) => (staging) => {
        insert(staging);
        store.accounts.replaceCredentials(staging.instance, staging.credentials);
      }),
  }),
  faultySystem("reset/code-compared-in-part", ["SYS-17"], "Only the first 8 characters of a code are compared.", {
    server: ({ codes }) => wrapPart(codes, "hash", (hash) => (secret) => hash(secret.slice(0, 8))),
  }),
  faultySystem("reset/any-accounts-code", ["SYS-17"], "A code is looked up among those of all accounts.", {
    server(parts) {
      const drawn = watchCodes(parts);
      wrapPart(parts.codes, "matches", () => (_stored, code) => drawn.includes(code));
    },
  }),
  faultySystem("reset/mails-the-typed-address", ["SYS-17"], "The code goes to whatever address the request names.", {
    server: ({ reset, mailer }) =>
      wrapPart(reset, "stage", (stage) => (request) => {
        const { send } = mailer;
        mailer.send = (letter) => send({ ...letter, to: request.address });
        return stage({ ...request, address: request.accountId }).finally(() => (mailer.send = send));
      }),
  }),
  faultySystem("reset/code-in-the-response", ["SYS-17"], "A field for debugging gives the code to whoever asks.", {
    server(parts) {
      const drawn = watchCodes(parts);
      wrapPart(parts.reset, "stage", (stage) => async (request) => ({ ...(await stage(request)), code: drawn.at(-1) }));
    },
  }),
  faultySystem("reset/staging-kept", ["SYS-18"], "A staged reset is not deleted when it is committed.", {
    server: ({ store }) => wrapPart(store.stagings, "deleteAll", () => () => {}),
  }),
  faultySystem(
    "reset/code-from-the-address",
    ["SYS-18"],
    "A code is a keyed hash of the address, so it never changes.",
    {
      server: ({ codes, secrets }) =>
        wrapPart(codes, "mail", (mail) => (purpose, address) => {
          codes.draw = () => toHex(H(secrets.decoySecret, utf8(purpose + address)));
          return mail(purpose, address);
        }),
    },
  ),
  faultySystem("reset/one-staged-record", ["SYS-21"], "A later staging replaces the record of an earlier one.", {
    server: ({ store }) =>
      wrapPart(store.stagings, "insert", (insert) => (staging) => {
        insert(staging);
        const credentials = JSON.stringify(staging.credentials);
        store.database.run("UPDATE stagings SET credentials = ? WHERE instance = ?", credentials, staging.instance);
      }),
  }),
];
