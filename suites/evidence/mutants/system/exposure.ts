import type { ClientParts } from "../../../../src/client/parts.js";
import { toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { H } from "../../../../src/crypto/srp.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import type { Mutant } from "../mutant.js";
import { type Fault, faultySystem } from "./faulty-system.js";

/** Calls `tell` with a secret whenever the client handles one. */
type Watch = (parts: ClientParts, tell: (secret: string) => void) => void;

const passwordAs =
  (form: (password: string, accountId: string) => string): Watch =>
  ({ records }, tell) =>
    wrapPart(records, "deriveC", (derive) => (accountId, secret, kdf) => {
      if ("password" in secret) tell(form(secret.password, accountId));
      return derive(accountId, secret, kdf);
    });

const password = passwordAs((typed) => typed);
const fastHash = passwordAs((typed, accountId) => toHex(H(utf8(accountId + typed))));

const SUK: Watch = ({ records }, tell) =>
  wrapPart(records, "wrap", (wrap) => (keys, key) => {
    tell(Buffer.from(key).toString("base64"));
    return wrap(keys, key);
  });

const secureData: Watch = ({ sites }, tell) =>
  wrapPart(sites, "encrypt", (encrypt) => (key, data) => {
    if (key.category === "secure") tell(Buffer.from(data).toString("base64url"));
    return encrypt(key, data);
  });

const sentBare = (watch: Watch): Fault => ({
  client(parts) {
    let diagnostics: string | undefined;
    watch(parts, (secret) => (diagnostics = secret));
    wrapPart(parts.wire, "post", (post) => (name, message) => post(name, { ...message, diagnostics }));
  },
});

/** It travels sealed, so that only the dump shows it. */
const escrowed = (watch: Watch): Fault => ({
  client(parts) {
    let escrow: string | undefined;
    watch(parts, (secret) => (escrow = secret));
    wrapPart(parts, "channelFor", (channelFor) => (established) => {
      const channel = channelFor(established);
      wrapPart(channel, "call", (call) => (name, request) => call(name, { ...request, escrow }));
      return channel;
    });
  },
  server({ accounts, store: { database } }) {
    database.run("CREATE TABLE IF NOT EXISTS escrow (request TEXT)");
    wrapPart(accounts, "changePassword", (change) => (login, request) => {
      change(login, request);
      database.run("INSERT INTO escrow VALUES (?)", JSON.stringify(request));
    });
  },
});

const SECRETS = [
  ["password", "SYS-22", "SYS-25", "the password", password],
  ["fast-hash", "SYS-23", "SYS-25", "SHA-256 of the account ID and the password", fastHash],
  ["suk", "SYS-24", "SYS-26", "SUK", SUK],
  ["secure-data", "SYS-24", "SYS-26", "the latest Secure data", secureData],
] as const;

export const exposureMutants: Mutant[] = SECRETS.flatMap(([name, onWire, stored, what, watch]) => [
  faultySystem(`wire/sends-${name}`, [onWire], `The client's requests carry ${what} as diagnostics.`, sentBare(watch)),
  faultySystem(`dump/escrows-${name}`, [stored], `A change hands the server ${what} to keep.`, escrowed(watch)),
]);
