import { createCipheriv, createDecipheriv } from "node:crypto";
import { chacha20, xchacha20 } from "@noble/ciphers/chacha.js";
import { xsalsa20 } from "@noble/ciphers/salsa.js";
import { xor } from "./cheap-steps.js";

export const BLOCK = 16;

/**
 * A usual cipher, with its tag left unchecked, since what else a system binds into that is unknown. The first block of
 * a plaintext is `pad XOR mask`, and only the pad depends on the key: so one key is tried on many ciphertexts at once.
 */
export interface Cipher {
  readonly name: string;
  readonly nonceBytes: number;
  readonly keyBytes: readonly number[];
  split(nonce: Buffer, data: Buffer): { readonly input: Buffer; readonly mask: Buffer };
  /** One block for each input. `joined` is all of them. */
  pads(key: Buffer, inputs: readonly Buffer[], joined: Buffer): Buffer;
  open(key: Buffer, nonce: Buffer, data: Buffer): Uint8Array;
}

const ZEROS = Buffer.alloc(BLOCK);
const aes = (key: Buffer, mode: string): string => `aes-${8 * key.length}-${mode}`;
const wholeBlocks = (data: Buffer): Buffer => data.subarray(0, data.length - (data.length % BLOCK));
const decryptBlocks = (key: Buffer, mode: string, iv: Buffer | null, data: Buffer): Buffer =>
  createDecipheriv(aes(key, mode), key, iv).setAutoPadding(false).update(wholeBlocks(data));

const stream = (name: string, nonceBytes: number, keyBytes: number[], open: Cipher["open"]): Cipher => ({
  name,
  nonceBytes,
  keyBytes,
  split: (nonce, data) => ({ input: nonce, mask: data }),
  pads: (key, nonces) => Buffer.concat(nonces.map((nonce) => open(key, nonce, ZEROS))),
  open,
});

/** `first` gives the counter block of the first byte of data. */
const counting = (name: string, nonceBytes: number, first: (nonce: Buffer) => Buffer): Cipher => ({
  name,
  nonceBytes,
  keyBytes: [16, 32],
  split: (nonce, data) => ({ input: first(nonce), mask: data }),
  pads: (key, _inputs, joined) => createCipheriv(aes(key, "ecb"), key, null).update(joined),
  open: (key, nonce, data) => createDecipheriv(aes(key, "ctr"), key, first(nonce)).update(data),
});

const chaining: Cipher = {
  name: "AES-CBC",
  nonceBytes: BLOCK,
  keyBytes: [16, 32],
  split: (iv, data) => ({ input: data.subarray(0, BLOCK), mask: iv }),
  pads: (key, _inputs, joined) => decryptBlocks(key, "ecb", null, joined),
  open: (key, iv, data) => decryptBlocks(key, "cbc", iv, data),
};

/** A secretbox spends the start of its stream on the key of its tag. */
const secretbox: Cipher["open"] = (key, nonce, data) =>
  xsalsa20(key, nonce, Buffer.concat([Buffer.alloc(32), data])).subarray(32);

export const CIPHERS: readonly Cipher[] = [
  counting("AES-GCM", 12, (nonce) => Buffer.concat([nonce, Buffer.from([0, 0, 0, 2])])),
  counting("AES-CTR", BLOCK, (iv) => iv),
  chaining,
  stream("AES-GCM", BLOCK, [32], (key, nonce, data) => createDecipheriv("aes-256-gcm", key, nonce).update(data)),
  stream("ChaCha20-Poly1305", 12, [32], (key, nonce, data) => chacha20(key, nonce, data, undefined, 1)),
  stream("XChaCha20-Poly1305", 24, [32], (key, nonce, data) => xchacha20(key, nonce, data, undefined, 1)),
  stream("a secretbox", 24, [32], secretbox),
  stream("XOR", 0, [16, 32], (key, _nonce, data) => xor(data, Buffer.alloc(data.length, key))),
];

const KEY_WRAP_IV = Buffer.alloc(8, 0xa6);

/** RFC 3394, which has no first block of its own, but a check. */
export function unwrapKey(key: Buffer, wrapped: Buffer): Buffer | undefined {
  try {
    return createDecipheriv(`id-aes${8 * key.length}-wrap`, key, KEY_WRAP_IV).update(wrapped);
  } catch {
    return undefined;
  }
}
