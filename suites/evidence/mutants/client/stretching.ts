import { sha256 } from "@noble/hashes/sha2.js";
import { ClientError } from "../../../../src/client/errors.js";
import { isWeaker } from "../../../../src/client/options.js";
import { utf8 } from "../../../../src/crypto/bytes.js";
import { platform } from "../../../../src/crypto/platform/index.js";
import { isPasswordKdf } from "../../../../src/crypto/stretch.js";
import { type Identity, parseIdentity } from "../../../../src/crypto/text.js";
import { stretched } from "../../../client/driver/records.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { type Alter, beforeSchema, onCall, onTyped, perProcess, withOps } from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { blatant, mutant } from "./mutant.js";

const IDENTITIES = ["accountId", "address"];

const withPassword =
  (change: (password: string) => string): Alter =>
  ({ records }) =>
    wrapPart(
      records,
      "deriveC",
      (deriveC) => (accountId, secret, kdf) =>
        deriveC(accountId, "password" in secret ? { password: change(secret.password) } : secret, kdf),
    );

const typedAddress = perProcess(() => ({ address: "" }));

/** Faults in text, in stretching and in the floor. */
export const stretchingMutants: readonly Mutant[] = [
  mutant("text/sends-nfd", "TEXT-4", "Its platform decomposes the account ID on the way to the wire.", (parts) => {
    for (const route of ["create", "srpStart"] as const) {
      onCall(parts, route, (request, send) => send({ ...request, accountId: request.accountId.normalize("NFD") }));
    }
  }),
  mutant(
    "text/folds-case",
    "TEXT-4",
    "It folds the case of an identity, so ß becomes ss.",
    onTyped(IDENTITIES, (text) => text.toUpperCase()),
  ),
  mutant(
    "text/trims-all-white-space",
    "TEXT-4",
    "It trims identities with the platform's trim.",
    onTyped(IDENTITIES, (text) => text.trim()),
  ),
  mutant(
    "text/password-in-latin-1",
    "CREATE-6",
    "It reads the password's UTF-8 as Latin-1.",
    withPassword((password) =>
      Buffer.from(password)
        .toString("latin1")
        .replace(/\p{Cc}/gu, "?"),
    ),
  ),
  mutant(
    "text/password-in-nfkc",
    "CREATE-6",
    "It normalizes the password to NFKC.",
    withPassword((password) => password.normalize("NFKC")),
  ),
  mutant(
    "text/password-trimmed",
    "CREATE-6",
    "It trims the password.",
    withPassword((password) => password.trim()),
  ),
  mutant(
    "text/password-cut-at-72",
    "CREATE-6",
    "It cuts the password as bcrypt does.",
    withPassword((password) => password.slice(0, 72)),
  ),
  mutant(
    "text/password-cut-at-zero",
    "TEXT-6",
    "It passes the password on as a C string.",
    withPassword((password) => password.split("\0")[0] ?? ""),
  ),

  mutant("kdf/reset-salted-with-address", "KDF-2 RESET-9", "A staging salts with the address that gets the code.", {
    alter: ({ records }, process) =>
      wrapPart(
        records,
        "deriveC",
        (deriveC) => (accountId, secret, kdf) =>
          deriveC((typedAddress(process).address || accountId) as Identity, secret, kdf),
      ),
    adapt: (ops, process) => ({
      ...ops,
      async stageReset(request) {
        typedAddress(process).address = parseIdentity(request.address);
        await Promise.resolve(ops.stageReset(request)).finally(() => {
          typedAddress(process).address = "";
        });
      },
    }),
  }),
  mutant("kdf/swaps-pwk-and-mac", "CREATE-6 WRAP-3", "It takes PWK for MAC, and MAC for PWK.", ({ records }) =>
    wrapPart(records, "accountKeys", (accountKeys) => async (...inputs) => {
      const keys = await accountKeys(...inputs);
      return { ...keys, PWK: keys.MAC, MAC: keys.PWK };
    }),
  ),
  mutant("kdf/scrypt-memory-cap", "KDF-4 KDF-3", "It leaves scrypt's memory cap at 32 MiB.", {
    configure: () => ({
      async stretch(accountId, password, kdf) {
        if (kdf !== "test") throw new ClientError("kdf-refused", "scrypt: memory limit exceeded");
        return (await stretched(accountId, password, kdf)).C;
      },
    }),
  }),

  mutant("kdf/no-floor", "KDF-3", "It stretches with whatever KDF the server names.", ({ records }) =>
    wrapPart(records, "acceptKdf", (accept) => (named) => (isPasswordKdf(named) ? named : accept(named))),
  ),
  mutant("kdf/no-floor-under-token", "KDF-3", "Only its SRP login looks at the floor.", {
    configure: ({ method, floor }) => ({ floor: method === "token" ? "test" : floor }),
  }),
  mutant("kdf/floor-knows-only-test", "KDF-3", "It takes `standard` under a floor of `strong`.", {
    configure: ({ floor }) => ({ floor: isWeaker("standard", floor) ? "standard" : floor }),
  }),
  mutant("kdf/unknown-name-is-own-kdf", "KDF-3", "It takes its own KDF for a name that it does not know.", (parts) =>
    beforeSchema(parts, (message, name) =>
      name.endsWith("StartResponse") && !isPasswordKdf(message.kdf) && message.kdf !== "external"
        ? { ...message, kdf: parts.config.kdf }
        : message,
    ),
  ),
  mutant(
    "kdf/ignores-the-name",
    "KDF-3",
    "It logs in with its own KDF, whichever the account has.",
    ({ records, config }) => wrapPart(records, "acceptKdf", (accept) => (named) => accept(named) && config.kdf),
  ),
  mutant(
    "kdf/floor-defaults-to-test",
    "KDF-4",
    "Without a floor it takes every KDF.",
    withOps((ops) => ({ open: (request) => ops.open({ floor: "test", ...request }) })),
  ),
  mutant("kdf/records-default-to-test", "KDF-4", "A setting for tests was left in as the default KDF.", {
    configure: ({ kdf }) => ({ kdf: kdf === "standard" ? "test" : kdf }),
  }),

  mutant("external/c-is-hashed", "KDF-7", "It hashes the add-on's C before use.", ({ records }) =>
    wrapPart(
      records,
      "deriveC",
      (deriveC) => (accountId, secret, kdf) =>
        deriveC(accountId, "C" in secret ? { C: sha256(secret.C) } : secret, kdf),
    ),
  ),
  mutant(
    "external/takes-any-name",
    "KDF-7",
    "With an external C it does not look at the server's KDF.",
    ({ records, config }) =>
      wrapPart(records, "acceptKdf", (accept) => (named) => (config.kdf === "external" ? "external" : accept(named))),
  ),
  mutant(
    "external/password-as-c",
    "KDF-7",
    "Told `external`, it takes one round of PBKDF2 of the password as C.",
    ({ records }) => {
      wrapPart(records, "acceptKdf", (accept) => (named) => (named === "external" ? named : accept(named)));
      wrapPart(
        records,
        "deriveC",
        (deriveC) => (accountId, secret, kdf) =>
          kdf === "external" && "password" in secret
            ? platform.pbkdf2(utf8(secret.password), utf8(accountId), 1, 32)
            : deriveC(accountId, secret, kdf),
      );
    },
  ),

  blatant(
    "kdf/create-has-another-salt",
    "CREATE-6",
    "A create salts with a label that a login leaves out.",
    ({ records }) =>
      wrapPart(
        records,
        "make",
        (make) =>
          (accountId, ...rest) =>
            make(`acct:${accountId}` as Identity, ...rest),
      ),
  ),
];
