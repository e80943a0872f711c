import { expand } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { toHex, utf8 } from "../../../src/crypto/bytes.js";
import { hkdf, L } from "../../../src/vectors/second/symmetric.js";

/** An implementation calls HKDF in one place, so each of these shows in all its keys, and is worded alike for all. */
export interface HkdfMistake {
  readonly id: string;
  readonly does: string;
  derive(key: Uint8Array, name: string, length: number, salt?: string): Uint8Array;
}

export const HKDF_MISTAKES: readonly HkdfMistake[] = [
  {
    id: "key-and-salt-swapped",
    does: "swaps HKDF's key and salt",
    derive: (key, name, length, salt = "") => hkdf(salt, key, L(name), length),
  },
  {
    id: "salt-and-info-swapped",
    does: "swaps HKDF's salt and info, and so passes the label as the salt",
    derive: (key, name, length, salt = "") => hkdf(key, L(name), salt, length),
  },
  {
    id: "key-and-info-swapped",
    does: "swaps HKDF's key and info",
    derive: (key, name, length, salt = "") => hkdf(L(name), salt, key, length),
  },
  {
    id: "expand-only",
    does: "skips HKDF's extract step",
    derive: (key, name, length) => expand(sha256, key, utf8(L(name)), length),
  },
  {
    id: "prefix-missing",
    does: "leaves the prefix of L() out of HKDF's labels",
    derive: (key, name, length, salt = "") => hkdf(key, salt, name, length),
  },
  {
    id: "hex-key",
    does: "gives HKDF the hex text of its key, not the bytes",
    derive: (key, name, length, salt = "") => hkdf(toHex(key), salt, L(name), length),
  },
];
