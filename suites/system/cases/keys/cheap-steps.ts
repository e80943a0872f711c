import { createHmac, hkdfSync } from "node:crypto";
import { blake2b } from "@noble/hashes/blake2.js";
import { hash } from "../../../shared/secrets/fast-hashes.js";

/** A value that the server holds, or has made from one. */
export interface Known {
  readonly name: string;
  readonly bytes: Buffer;
  /** As it was written, since that is hashed as often as its bytes are. */
  readonly text?: string;
}

const LABELS = [
  "",
  "enc",
  "encrypt",
  "encryption",
  "wrap",
  "wrapping",
  "key",
  "kek",
  "data",
  "master",
  "vault",
  "secure",
  "auth",
  "login",
  "proof",
];

const hmac = (key: Buffer | string, data: Buffer | string): Buffer => createHmac("sha256", key).update(data).digest();
const hkdf = (secret: Buffer, salt: Buffer | string, info: Buffer | string): Buffer =>
  Buffer.from(hkdfSync("sha256", secret, salt, info, 32));

export const xor = (a: Uint8Array, b: Uint8Array): Buffer => Buffer.from(a.map((byte, at) => byte ^ (b[at] ?? 0)));

const named = (steps: Record<string, Buffer | false>): Known[] =>
  Object.entries(steps).flatMap(([name, bytes]) => (bytes ? { name, bytes } : []));

/** The value itself, its parts, and its usual hashes. */
export function fromOne({ name, bytes, text }: Known): Known[] {
  const { length } = bytes;
  const long = hash("sha512", bytes);
  return named({
    [name]: bytes,
    [`the first 16 bytes of ${name}`]: length > 16 && bytes.subarray(0, 16),
    [`the first 32 bytes of ${name}`]: length > 32 && bytes.subarray(0, 32),
    [`the last 32 bytes of ${name}`]: length > 32 && bytes.subarray(-32),
    [`${name}, padded with zeros`]: length < 32 && Buffer.concat([bytes], 32),
    [`${name}, reversed`]: Buffer.from(bytes).reverse(),
    [`SHA-256(${name})`]: hash("sha256", bytes),
    [`SHA-256(SHA-256(${name}))`]: hash("sha256", hash("sha256", bytes)),
    [`SHA-256(the text of ${name})`]: text !== undefined && hash("sha256", text),
    [`the first half of SHA-512(${name})`]: long.subarray(0, 32),
    [`the second half of SHA-512(${name})`]: long.subarray(32),
    [`BLAKE2b(${name})`]: Buffer.from(blake2b(bytes, { dkLen: 32 })),
    [`MD5(${name})`]: hash("md5", bytes),
  });
}

/** The value with another, such as a salt, a challenge or the account ID. */
export function fromTwo({ name, bytes }: Known, other: Known): Known[] {
  return named({
    [`HMAC-SHA-256(${name}, ${other.name})`]: hmac(bytes, other.bytes),
    [`HMAC-SHA-256(${other.name}, ${name})`]: hmac(other.bytes, bytes),
    [`SHA-256(${name} ‖ ${other.name})`]: hash("sha256", bytes, other.bytes),
    [`SHA-256(${other.name} ‖ ${name})`]: hash("sha256", other.bytes, bytes),
    [`HKDF(${name}), salted with ${other.name}`]: hkdf(bytes, other.bytes, ""),
    [`${name} XOR ${other.name}`]: bytes.length === other.bytes.length && xor(bytes, other.bytes),
  });
}

/** The value under each of the usual labels, and of those that the system declares. */
export function underLabels({ name, bytes }: Known, declared: readonly string[]): Known[] {
  const usual = [...declared, ...LABELS].flatMap((label) =>
    named({
      [`HKDF(${name}, "${label}")`]: hkdf(bytes, "", label),
      [`HKDF-Expand(${name}, "${label}")`]: hmac(bytes, `${label}\x01`),
      [`HMAC-SHA-256(${name}, "${label}")`]: hmac(bytes, label),
      [`SHA-256(${name} ‖ "${label}")`]: hash("sha256", bytes, label),
      [`SHA-256("${label}" ‖ ${name})`]: hash("sha256", label, bytes),
    }),
  );
  const later = declared.flatMap((label) => {
    const long = Buffer.from(hkdfSync("sha256", bytes, "", label, 96));
    return named({
      [`the second key of HKDF(${name}, "${label}")`]: long.subarray(32, 64),
      [`the third key of HKDF(${name}, "${label}")`]: long.subarray(64),
    });
  });
  return [...usual, ...later];
}

export function distinct<Each extends Known>(values: readonly Each[]): Each[] {
  const met = new Set<string>();
  return values.filter(({ bytes }) => met.size < met.add(bytes.toString("latin1")).size);
}
