import { hash as nodeHash } from "node:crypto";
import { blake2b, blake2s } from "@noble/hashes/blake2.js";
import { md5, ripemd160, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512, sha512_256 } from "@noble/hashes/sha2.js";
import { keccak_256, sha3_256, sha3_512 } from "@noble/hashes/sha3.js";
import { type CHash, createHasher } from "@noble/hashes/utils.js";
import { fromInteger, toInteger } from "../../../../src/crypto/bytes.js";

interface Algorithm {
  /** How unusual it is in SRP: see rarity.ts. */
  readonly rarity: number;
  readonly portable: CHash;
  /** Its name in OpenSSL, which is quicker. */
  readonly native?: string;
}

const shortBlake2b = (dkLen: number): CHash => createHasher(() => blake2b.create({ dkLen }));

export const ALGORITHMS = {
  "SHA-256": { rarity: 0, portable: sha256, native: "sha256" },
  "SHA-1": { rarity: 0, portable: sha1, native: "sha1" },
  "SHA-512": { rarity: 0, portable: sha512, native: "sha512" },
  "SHA-384": { rarity: 1, portable: sha384, native: "sha384" },
  "SHA-224": { rarity: 1, portable: sha224, native: "sha224" },
  "SHA3-256": { rarity: 3, portable: sha3_256, native: "sha3-256" },
  "SHA3-512": { rarity: 3, portable: sha3_512, native: "sha3-512" },
  "BLAKE2b-256": { rarity: 3, portable: shortBlake2b(32) },
  "BLAKE2b-512": { rarity: 3, portable: blake2b, native: "blake2b512" },
  "BLAKE2s-256": { rarity: 4, portable: blake2s, native: "blake2s256" },
  "BLAKE2b-224": { rarity: 4, portable: shortBlake2b(28) },
  "BLAKE2b-384": { rarity: 4, portable: shortBlake2b(48) },
  "SHA-512/256": { rarity: 4, portable: sha512_256, native: "sha512-256" },
  "Keccak-256": { rarity: 4, portable: keccak_256 },
  "RIPEMD-160": { rarity: 4, portable: ripemd160 },
  MD5: { rarity: 4, portable: md5 },
} satisfies Record<string, Algorithm>;

export type Hash = keyof typeof ALGORITHMS;

/** The most usual first. */
export const HASHES = Object.keys(ALGORITHMS) as Hash[];
export const USUAL_HASH: Hash = "SHA-256";

export const algorithmOf = (hash: Hash): Algorithm => ALGORITHMS[hash];
export const hashLength = (hash: Hash): number => ALGORITHMS[hash].portable.outputLen;

export function digest(hash: Hash, input: Uint8Array): Uint8Array {
  const { native, portable } = algorithmOf(hash);
  return native ? nodeHash(native, input, "buffer") : portable(input);
}

const squeezed = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

/** Takes `sha256`, `SHA_256` and the like. */
export const hashNamed = (name: string): Hash | undefined => HASHES.find((hash) => squeezed(hash) === squeezed(name));

const MOST_ZEROS_LOST = 2;

/** A hash that was written as a number may have lost leading zeros. */
export function atHashWidth(hash: Hash, bytes: Uint8Array): Uint8Array {
  const lost = hashLength(hash) - bytes.length;
  return lost > 0 && lost <= MOST_ZEROS_LOST ? fromInteger(toInteger(bytes), hashLength(hash)) : bytes;
}

/** The hashes that may have given this many bytes. A number may have lost a leading zero, or gained a sign byte. */
export const hashesGiving = (length: number): Hash[] =>
  HASHES.filter((hash) => length - hashLength(hash) <= 1 && hashLength(hash) - length <= MOST_ZEROS_LOST);
