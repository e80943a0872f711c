import { type AccountKeys, deriveAccountKeys, hashToken } from "../../../src/crypto/account-keys.js";
import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { PAD, privateKey, verifier } from "../../../src/crypto/srp.js";
import { type Kdf, type PasswordKdf, type Stretched, stretch } from "../../../src/crypto/stretch.js";
import { type Identity, parseIdentity, parsePassword } from "../../../src/crypto/text.js";
import { unwrap, wrapFormOf } from "../../../src/crypto/wrap.js";
import { ensure, ensureEqual } from "../../../src/harness/base/outcomes.js";
import type { Credentials } from "../../../src/protocol/messages.js";
import type { Claim } from "./belongings.js";
import type { Setup } from "./device.js";
import { explainRecord, explainWrap, FIND_THE_STEP } from "./diagnosis.js";

/** The checks with a costly KDF keep to this account and one more password, so that each is stretched once. */
export const COSTLY_CLAIM = { accountId: "andré@example.org", password: "pässwörd" } as const;
const costlyStretches = new Map<string, Promise<Stretched>>();
const cheapStretches = new Map<string, Promise<Stretched>>();
const CHEAP_STRETCHES_KEPT = 1000;

export function stretched(accountId: string, password: string, kdf: PasswordKdf): Promise<Stretched> {
  const key = JSON.stringify([accountId, password, kdf]);
  const kept = kdf === "test" ? cheapStretches : costlyStretches;
  const result = kept.get(key) ?? stretch(parseIdentity(accountId), parsePassword(password), kdf);
  if (cheapStretches.size >= CHEAP_STRETCHES_KEPT) cheapStretches.clear();
  kept.set(key, result);
  return result;
}

/** The account keys, as the suite computes them. */
export async function keysFor(claim: Claim, kdf: Kdf): Promise<AccountKeys> {
  if ("C" in claim) return deriveAccountKeys(fromHex(claim.C));
  return deriveAccountKeys((await stretched(claim.accountId, claim.password, kdf as PasswordKdf)).C);
}

export function srpRecord(I: Identity, { SRPpw }: AccountKeys, s: Uint8Array): Pick<Credentials, "srp"> {
  return { srp: { s: toHex(s), v: toHex(PAD(verifier(privateKey(I, SRPpw, s)))) } };
}

export const tokenRecord = ({ S1 }: AccountKeys): Pick<Credentials, "token"> => ({
  token: { hash: toHex(hashToken(S1)) },
});

/** Requires the record that this claim and setup give, and returns the SUK in it. */
export async function openRecord(
  record: Credentials,
  claim: Claim & { readonly address?: string },
  { method, wrap, kdf }: Setup,
  requirement?: string,
): Promise<string> {
  ensureEqual(record.kdf, kdf ?? record.kdf, "The record names another KDF than the device is configured for.");
  const keys = await keysFor(claim, record.kdf);
  const expectDerived = async (name: string, seen?: string, expected?: string): Promise<void> => {
    if (seen === expected) return;
    const message = `The record's ${name} is not the one that this account ID and password give under the KDF ${record.kdf}, so no other client could log in.`;
    const isCostly = record.kdf === "standard" || record.kdf === "strong";
    ensureEqual(seen, expected, message, {
      requirement,
      hint: isCostly ? `Compare rounds, N, r and p with the row of \`${record.kdf}\`. ${FIND_THE_STEP}` : FIND_THE_STEP,
      diagnosis: await explainRecord(claim, record),
    });
  };
  if (method === "token") {
    await expectDerived("hash", record.token?.hash, tokenRecord(keys).token?.hash);
  } else {
    ensure(record.srp, "A client that is configured for SRP sent a token record.");
    const { srp } = srpRecord(parseIdentity(claim.accountId), keys, fromHex(record.srp.s));
    await expectDerived("verifier", record.srp.v, srp?.v);
  }
  const WSUK = fromHex(record.WSUK);
  ensureEqual(wrapFormOf(WSUK), wrap, "WSUK has another form than the device is configured for.", {
    requirement: "WRAP-4",
  });
  const SUK = await unwrap(keys, WSUK, wrap).catch(() => undefined);
  ensure(SUK, "The record's WSUK does not unwrap under the keys of the record's own password.", {
    seen: record.WSUK,
    hint: FIND_THE_STEP,
    diagnosis: SUK ? undefined : await explainWrap(keys, record.WSUK),
    requirement,
  });
  return toHex(SUK);
}
