import { pbkdf2Sync, scryptSync } from "node:crypto";
import { hkdf } from "@noble/hashes/hkdf.js";
import { hmac } from "@noble/hashes/hmac.js";
import { pbkdf2 } from "@noble/hashes/pbkdf2.js";
import { concat, fromInteger, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { type Group, power } from "./groups.js";
import { algorithmOf, digest, type Hash } from "./hashes.js";

/** The largest value of a count or a length, so that a typing error does not hang a run. */
type Bound = number;

interface Setting {
  readonly hash: Hash;
  readonly group: Group;
}

export interface Definition {
  /** `bytes`, or a whole number from 1 up to a bound, for each argument. */
  readonly takes: readonly ("bytes" | Bound)[];
  /** It is built on a hash, which is H unless its name says otherwise. */
  readonly hashes?: boolean;
  apply(setting: Setting, ...args: Uint8Array[]): Uint8Array;
}

const LENGTH: Bound = 1024;
const count = (bytes: Uint8Array): number => Number(toInteger(bytes));
const text = (bytes: Uint8Array): string => Buffer.from(bytes).toString();
const encoding = (apply: (bytes: Uint8Array) => Uint8Array): Definition => ({
  takes: ["bytes"],
  apply: (_setting, bytes) => apply(bytes),
});

/** SHA_Interleave of RFC 2945, section 3.1. Whether leading zeros go first is a matter of S's width. */
function interleave({ hash }: Setting, input: Uint8Array): Uint8Array {
  const T = input.subarray(input.length % 2);
  const half = (parity: number) =>
    digest(
      hash,
      T.filter((_, i) => i % 2 === parity),
    );
  const odd = half(1);
  return Uint8Array.from([...half(0)].flatMap((byte, i) => [byte, odd[i] ?? 0]));
}

/** Two blocks of RFC 8017's MGF1. */
const mgf1 = ({ hash }: Setting, input: Uint8Array): Uint8Array =>
  concat(...[0n, 1n].map((block) => digest(hash, concat(input, fromInteger(block, 4)))));

function stretch({ hash }: Setting, password: Uint8Array, salt: Uint8Array, rounds: Uint8Array, length: Uint8Array) {
  const { native, portable } = algorithmOf(hash);
  return native
    ? pbkdf2Sync(password, salt, count(rounds), count(length), native)
    : pbkdf2(portable, password, salt, { c: count(rounds), dkLen: count(length) });
}

/** The functions of spec/srp-libraries.md#formulas, but for those that set a width or a spelling. */
export const FUNCTIONS = {
  H: { takes: ["bytes"], hashes: true, apply: ({ hash }, input) => digest(hash, input) },
  INTERLEAVE: { takes: ["bytes"], hashes: true, apply: interleave },
  MGF1: { takes: ["bytes"], hashes: true, apply: mgf1 },
  HMAC: {
    takes: ["bytes", "bytes"],
    hashes: true,
    apply: ({ hash }, key, message) => hmac(algorithmOf(hash).portable, key, message),
  },
  HKDF: {
    takes: ["bytes", "bytes", "bytes", LENGTH],
    hashes: true,
    apply: ({ hash }, secret, salt, info, length) =>
      hkdf(algorithmOf(hash).portable, secret, salt, info, count(length)),
  },
  PBKDF2: { takes: ["bytes", "bytes", 10_000_000, LENGTH], hashes: true, apply: stretch },
  SCRYPT: {
    takes: ["bytes", "bytes", 2 ** 20, 16, 16, LENGTH],
    apply: (_setting, password, salt, N, r, p, length) =>
      scryptSync(password, salt, count(length), { N: count(N), r: count(r), p: count(p), maxmem: 2 ** 32 }),
  },
  POW: {
    takes: ["bytes", "bytes"],
    apply: ({ group }, base, exponent) => fromInteger(power(group, toInteger(base), toInteger(exponent))),
  },
  FIRST: { takes: ["bytes", LENGTH], apply: (_setting, bytes, length) => bytes.subarray(0, count(length)) },
  LAST: { takes: ["bytes", LENGTH], apply: (_setting, bytes, length) => bytes.subarray(-count(length)) },
  LE: encoding((bytes) => bytes.toReversed()),
  DEC: encoding((bytes) => utf8(toInteger(bytes).toString())),
  BASE64: encoding((bytes) => utf8(Buffer.from(bytes).toString("base64"))),
  SIZED: encoding((bytes) => concat(fromInteger(BigInt(bytes.length), 4), bytes)),
  UPPER: encoding((bytes) => utf8(text(bytes).toUpperCase())),
  LOWER: encoding((bytes) => utf8(text(bytes).toLowerCase())),
} satisfies Record<string, Definition>;

export const SPELLINGS = ["hex", "HEX"] as const;
/** Around a value that has a slot, one of these is that slot's width, and no part of the formula. */
export const WIDTH_FUNCTIONS = ["PAD", "MIN", "TRIM", "SIGNED", "SIGNPAD", "SENT"] as const;

export type WidthFunction = (typeof WIDTH_FUNCTIONS)[number];
export type FunctionName = keyof typeof FUNCTIONS | (typeof SPELLINGS)[number] | WidthFunction;

export const definitionOf = (name: string): Definition | undefined =>
  Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name as keyof typeof FUNCTIONS] : undefined;
export const isWidthFunction = (name: string): name is WidthFunction => WIDTH_FUNCTIONS.some((each) => each === name);
