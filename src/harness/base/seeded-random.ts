import { type Cipher, createCipheriv, createHash } from "node:crypto";
import { toHex, toInteger } from "../../crypto/bytes.js";

/** Repeatable bytes for checks and vectors, never for real secrets: an AES-CTR stream keyed by the labels. */
export class SeededRandom {
  readonly #stream: Cipher;

  constructor(...labels: string[]) {
    const key = createHash("sha256").update(JSON.stringify(labels)).digest();
    this.#stream = createCipheriv("aes-256-ctr", key, new Uint8Array(16));
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.#stream.update(new Uint8Array(length)));
  }

  hex(length: number): string {
    return toHex(this.bytes(length));
  }

  /** An integer of `length` bytes. */
  integer(length: number): bigint {
    return toInteger(this.bytes(length));
  }

  /** From 0 up to `bound`, which is far below 2^48. */
  below(bound: number): number {
    return Number(this.integer(6)) % bound;
  }

  pick<Item>(items: readonly Item[]): Item {
    if (items.length === 0) throw new RangeError("There is nothing to pick from");
    return items[this.below(items.length)] as Item;
  }

  /** All the items in their order, from any one on and round again. */
  rotate<Item>(items: readonly Item[]): Item[] {
    const start = this.below(items.length || 1);
    return [...items.slice(start), ...items.slice(0, start)];
  }

  /** An independent stream, for work whose number of draws depends on the target. */
  fork(): SeededRandom {
    return new SeededRandom(this.hex(16));
  }
}
