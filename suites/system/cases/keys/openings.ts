import { pace } from "../../../../src/harness/base/pace.js";
import { findEncoded } from "../../../../src/harness/search/encodings.js";
import type { Known } from "./cheap-steps.js";
import { BLOCK, CIPHERS, type Cipher, unwrapKey } from "./ciphers.js";

/** A value that may be a ciphertext. */
export interface Sealed extends Known {
  /** The values beside it, of which one may be its nonce. */
  readonly neighbours: readonly Buffer[];
  /** The step of the account's life in which the client made it. */
  readonly made?: "at first" | "in a change" | "in a reset";
}

export interface Opening {
  readonly key: Known;
  readonly sealed: Sealed;
  readonly cipher: string;
}

interface Attempt {
  readonly sealed: Sealed;
  readonly nonce: Buffer;
  readonly data: Buffer;
  /** Where its pad is among those of its cipher. */
  readonly pad: number;
  readonly mask: readonly number[];
}

/** A version byte or two may stand before the nonce, and a tag or a MAC before the data. */
const HEADERS = [0, 1, 2];
const TAGS = [0, 16, 32];
const MOST_WRAP_BYTES = 200;
const PIECE_BYTES = 12;
const HIGH_BITS = 0x80808080;

function layouts({ bytes, neighbours }: Sealed, nonceBytes: number): [nonce: Buffer, data: Buffer][] {
  const after = (nonce: Buffer, start: number) =>
    TAGS.map((tag): [Buffer, Buffer] => [nonce, bytes.subarray(start + tag)]);
  const beside = [Buffer.alloc(nonceBytes), bytes.subarray(bytes.length - nonceBytes), ...neighbours];
  return [
    ...HEADERS.flatMap((header) => after(bytes.subarray(header, header + nonceBytes), header + nonceBytes)),
    ...beside.flatMap((nonce) => after(nonce, 0)),
  ].filter(([nonce, data]) => nonce.length === nonceBytes && data.length >= BLOCK);
}

function prepare(cipher: Cipher, all: readonly Sealed[]) {
  const inputs = new Map<string, number>();
  const attempts = all.flatMap((sealed) =>
    layouts(sealed, cipher.nonceBytes).map(([nonce, data]): Attempt => {
      const { input, mask } = cipher.split(nonce, data);
      const name = input.toString("hex");
      inputs.set(name, inputs.get(name) ?? inputs.size);
      return {
        sealed,
        nonce,
        data,
        pad: BLOCK * (inputs.get(name) ?? 0),
        mask: [0, 4, 8, 12].map((at) => mask.readInt32BE(at)),
      };
    }),
  );
  const blocks = [...inputs.keys()].map((name) => Buffer.from(name, "hex"));
  return { cipher, attempts, blocks, joined: Buffer.concat(blocks) };
}

/**
 * Tries every key on every value. A try has worked if it gives one of `secrets`; or if a value from a change gives the
 * same as one from before it, as two wraps of one key do, and nothing from a reset gives that too.
 */
export async function findOpening(
  keys: readonly Known[],
  all: readonly Sealed[],
  secrets: readonly Known[],
): Promise<{ secret?: Opening & { readonly what: string }; rewrapped?: Opening & { readonly plaintext: Uint8Array } }> {
  const words = new Set(
    secrets.flatMap(({ bytes }) => Array.from(bytes.subarray(3), (_, at) => bytes.readInt32BE(at))),
  );
  const secretIn = (plaintext: Uint8Array) =>
    secrets.find(({ bytes }) =>
      [0, PIECE_BYTES].some((at) => findEncoded(plaintext, bytes.subarray(at, at + PIECE_BYTES))),
    )?.name;
  const tables = CIPHERS.map((cipher) => prepare(cipher, all));
  const wraps = all.filter(({ bytes }) => bytes.length === 40);
  const heads = { "at first": new Map<number, Attempt>(), "in a change": new Map<number, [Attempt, Known, Cipher]>() };
  const afterReset = new Set<number>();

  for (const key of keys) {
    for (const { cipher, attempts, blocks, joined } of tables) {
      if (!cipher.keyBytes.includes(key.bytes.length) || attempts.length === 0) continue;
      const pads = cipher.pads(key.bytes, blocks, joined);
      for (const attempt of attempts) {
        const { sealed, pad, mask } = attempt;
        const word = (at: number) => pads.readInt32BE(pad + 4 * at) ^ (mask[at] ?? 0);
        const [first, second, last] = [word(0), word(1), word(3)];
        const isText = ((first | second | word(2) | last) & HIGH_BITS) === 0;
        const what = (isText || words.has(last)) && secretIn(cipher.open(key.bytes, attempt.nonce, attempt.data));
        if (what) return { secret: { key, sealed, cipher: cipher.name, what } };
        if (isText || !sealed.made || sealed.bytes.length > MOST_WRAP_BYTES || cipher.nonceBytes === 0) continue;
        const head = (first >>> 0) * 2 ** 21 + (second >>> 11);
        if (sealed.made === "at first") heads["at first"].set(head, attempt);
        else if (sealed.made === "in a change") heads["in a change"].set(head, [attempt, key, cipher]);
        else afterReset.add(head);
      }
    }
    for (const sealed of key.bytes.length === 32 ? wraps : []) {
      const plaintext = unwrapKey(key.bytes, sealed.bytes);
      const what = plaintext && secretIn(plaintext);
      if (what) return { secret: { key, sealed, cipher: "AES key wrap", what } };
    }
    await pace();
  }
  for (const [head, [{ sealed, nonce, data }, key, cipher]] of heads["in a change"]) {
    const earlier = heads["at first"].get(head);
    if (!earlier || afterReset.has(head) || earlier.sealed.bytes.includes(data.subarray(0, 8))) continue;
    return {
      rewrapped: {
        key,
        sealed,
        cipher: cipher.name,
        plaintext: cipher.open(key.bytes, nonce, data).subarray(0, BLOCK),
      },
    };
  }
  return {};
}
