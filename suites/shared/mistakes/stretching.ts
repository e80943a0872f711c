import { sha256 } from "@noble/hashes/sha2.js";
import { concat, fromHex, toHex, utf8 } from "../../../src/crypto/bytes.js";
import { platform } from "../../../src/crypto/platform/index.js";
import { isPasswordKdf, KDF_COSTS } from "../../../src/crypto/stretch.js";
import { parseAccountId, parseIdentity, parsePassword } from "../../../src/crypto/text.js";
import type { Library } from "../../../src/vectors/format.js";
import { allHex, reference } from "../../../src/vectors/reference.js";
import { bytes, refuseUnless } from "../../../src/vectors/second/refuse.js";
import { hkdf, L, P } from "../../../src/vectors/second/symmetric.js";
import { HKDF_MISTAKES } from "./hkdf.js";
import { always, fitted, type Mistake, mistake, upToZero, withoutLeadingZeros } from "./mistake.js";

const STRETCHING = {
  accountId: (typed: string): Uint8Array => utf8(parseIdentity(typed)),
  password: (typed: string): Uint8Array => utf8(parsePassword(typed)),
  label: (name: string): Uint8Array => P(name),
  /** How K1 and K2 get to the next stage. */
  pass: (key: Uint8Array): Uint8Array => key,
  join: (K2: Uint8Array, password: Uint8Array): Uint8Array => concat(K2, password),
};

export function stretchWith(changes: Partial<typeof STRETCHING>): Library["stretch"] {
  const parts = { ...STRETCHING, ...changes };
  return async ({ accountId, password, kdf }) => {
    refuseUnless(isPasswordKdf(kdf));
    const [id, secret, cost] = [parts.accountId(accountId), parts.password(password), KDF_COSTS[kdf]];
    const pbkdf2 = (key: Uint8Array, label: string) =>
      platform.pbkdf2(key, concat(parts.label(label), id), cost.rounds, 32);
    const K2 = await platform.scrypt(parts.pass(await pbkdf2(secret, "first-PBKDF:")), parts.label("scrypt"), cost, 32);
    return allHex({ C: await pbkdf2(parts.join(parts.pass(K2), secret), "second-PBKDF:") });
  };
}

const ofStretch = (id: string, does: string, changes: Partial<typeof STRETCHING>): Mistake =>
  mistake(`stretch/${id}`, "KDF-1", does, { stretch: stretchWith(changes) });

const renaming = (id: string, does: string, rename: (kdf: string) => string): Mistake =>
  mistake(`stretch/${id}`, "KDF-1", does, {
    stretch: (request) => reference.stretch({ ...request, kdf: rename(request.kdf) }),
  });

const atFullCost = (...mistakes: Mistake[]): Mistake[] => mistakes.map((each) => ({ ...each, atFullCost: true }));

function ofAccountKeys(id: string, does: string, derive: (C: Uint8Array, name: string) => Uint8Array): Mistake {
  return mistake(`account-keys/${id}`, "KDF-5", does, {
    accountKeys({ C }) {
      const key = (name: string) => derive(bytes(C, 32), name);
      return allHex({ PWK: key("PWK"), MAC: key("MAC"), SRPpw: key("SRPpw"), S1: key("S1") });
    },
  });
}

export const stretchingMistakes: Mistake[] = [
  ...always(
    ofStretch("password-before-k2", "puts the password before K2 in the second PBKDF2", {
      join: (K2, password) => concat(password, K2),
    }),
    ofStretch("k2-alone", "leaves the password out of the second PBKDF2", { join: (K2) => K2 }),
    ofStretch("hex-between-stages", "passes K1 and K2 on as hex text, not bytes", { pass: (key) => utf8(toHex(key)) }),
    ofStretch("other-prefix", "stretches with the labels of L(), not P()", { label: (name) => utf8(L(name)) }),
    ofStretch("colon-missing", "leaves the colon out of the PBKDF2 labels", {
      label: (name) => P(name.replace(":", "")),
    }),
    ofStretch("account-id-missing", "leaves the account ID out of the salts", { accountId: () => new Uint8Array() }),
    ofStretch("account-id-utf-16", "encodes the account ID as UTF-16, not UTF-8", {
      accountId: (typed) => Buffer.from(parseIdentity(typed), "utf16le"),
    }),
  ),
  ofStretch("cut-at-zero", "cuts K1 and K2 at a zero byte, as a C string", { pass: upToZero }),
  ofStretch("leading-zero-lost", "drops a leading zero byte of K1 or K2", { pass: withoutLeadingZeros }),
  mistake(
    "stretch/account-id-latin-1",
    "TEXT-1",
    "keeps the low byte of each character of the account ID (Latin-1), not UTF-8",
    {
      stretch: stretchWith({ accountId: (typed) => Buffer.from(parseIdentity(typed), "latin1") }),
    },
  ),
  mistake("stretch/address-grammar", "TEXT-7", "applies the address grammar when it stretches", {
    stretch: stretchWith({ accountId: (typed) => utf8(parseAccountId(typed)) }),
  }),
  renaming("kdf-name-repaired", "trims or lower-cases the name of the KDF", (kdf) => kdf.trim().toLowerCase()),
  renaming("unknown-kdf-as-test", "stretches with the test costs when it does not know the KDF", (kdf) =>
    isPasswordKdf(kdf) ? kdf : "test",
  ),
  ...atFullCost(
    renaming("always-test-costs", "stretches with the test costs whatever the name", (kdf) =>
      isPasswordKdf(kdf) ? "test" : kdf,
    ),
    renaming("strong-as-standard", "stretches `strong` with the costs of `standard`", (kdf) =>
      kdf.replace("strong", "standard"),
    ),
    mistake("stretch/memory-cap", "KDF-1", "leaves scrypt's memory cap at 32 MiB", {
      stretch(request) {
        refuseUnless(request.kdf === "test");
        return reference.stretch(request);
      },
    }),
  ),

  ...always(
    ...HKDF_MISTAKES.map(({ id, does, derive }) => ofAccountKeys(id, does, (C, name) => derive(C, name, 32))),
    mistake("token-hash/hex-hashed", "TOKEN-1", "hashes the hex text of S1, not its bytes", {
      tokenHash: ({ S1 }) => allHex({ hash: sha256(utf8(S1)) }),
    }),
    mistake("token-hash/not-hashed", "TOKEN-1", "stores S1 itself", { tokenHash: ({ S1 }) => ({ hash: S1 }) }),
  ),
  ofAccountKeys("cut-at-zero", "cuts C at a zero byte, as a C string", (C, name) => hkdf(upToZero(C), "", L(name), 32)),
  mistake("account-keys/any-length", "KDF-5", "pads or cuts a C that is not 32 bytes", {
    accountKeys: ({ C }) => reference.accountKeys({ C: fitted(C, 32) }),
  }),
  mistake("token-hash/cut-at-zero", "TOKEN-1", "cuts S1 at a zero byte, as a C string", {
    tokenHash: ({ S1 }) => allHex({ hash: sha256(upToZero(fromHex(S1))) }),
  }),
];
