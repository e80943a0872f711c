import { fromHex, fromInteger } from "../../../src/crypto/bytes.js";
import { privateKey } from "../../../src/crypto/srp.js";
import type { Kdf } from "../../../src/crypto/stretch.js";
import { parseIdentity } from "../../../src/crypto/text.js";
import { ensure, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import { digestsOf } from "../../shared/secrets/fast-hashes.js";
import { leaksAmong } from "../../shared/secrets/leaks.js";
import type { Claim } from "./belongings.js";
import type { Call } from "./call.js";
import { keysFor, stretched } from "./records.js";

export type SecretKind = "password" | "fast hash" | "stretch" | "account key" | "S1" | "SUK";

export interface KnownSecret {
  readonly kind: SecretKind;
  readonly name: string;
  readonly value: Uint8Array | string;
}

function fastHashes(accountId: string, password: string): KnownSecret[] {
  const inputs = {
    "the password": password,
    "the account ID and the password": accountId + password,
    "the account ID, a colon and the password": `${accountId}:${password}`,
    "the password and the account ID": password + accountId,
  };
  return Object.entries(inputs).flatMap(([what, text]) =>
    Object.entries(digestsOf(text)).map(([hash, value]) => ({
      kind: "fast hash",
      name: `the ${hash} hash of ${what}`,
      value,
    })),
  );
}

export async function xOf(claim: Claim, kdf: Kdf, s: string): Promise<Uint8Array> {
  return fromInteger(privateKey(parseIdentity(claim.accountId), (await keysFor(claim, kdf)).SRPpw, fromHex(s)));
}

/** All that follows from a claim and that KDF-6 keeps on the client. `s` is that of its SRP record, in hex. */
export async function secretsOf(claim: Claim, kdf: Kdf, s?: string): Promise<KnownSecret[]> {
  const named = (kind: SecretKind, values: object): KnownSecret[] =>
    Object.entries(values).map(([name, value]) => ({ kind, name, value }));
  const { S1, ...keys } = await keysFor(claim, kdf);
  const x = s && { x: await xOf(claim, kdf, s) };
  const derived = [...named("account key", { ...keys, ...x }), ...named("S1", { S1 })];
  if ("C" in claim || kdf === "external")
    return [...derived, ...named("stretch", "C" in claim ? { C: fromHex(claim.C) } : {})];
  return [
    ...derived,
    ...named("stretch", await stretched(claim.accountId, claim.password, kdf)),
    ...named("password", { "the password": claim.password }),
    ...fastHashes(claim.accountId, claim.password),
  ];
}

/** All that the server learns from a call. */
export function bytesOf({ request: { target, fields, body }, isSealed, plaintext }: Call): Buffer {
  const head = Buffer.from(`${target}\n${fields.map((field) => field.join(": ")).join("\n")}\n`, "latin1");
  return Buffer.concat([head, body, ...(isSealed && plaintext ? [plaintext] : [])]);
}

export function ensureKept(secrets: readonly KnownSecret[], calls: readonly Call[], details?: ViolationDetails): void {
  const [leak] = leaksAmong(calls, (some) => Buffer.concat(some.map(bytesOf)), secrets);
  const { method, target } = leak?.message?.request ?? {};
  ensure(
    !leak,
    `The client sent ${leak?.secret.name} to the server, as ${leak?.encoding}, in ${method} ${target}.`,
    details,
  );
}
