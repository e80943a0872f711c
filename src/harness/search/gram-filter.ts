const GRAM = 8;
const STRIDE = 4;
const MOST_GRAMS_ASKED = 6;

const wordAt = (text: string, at: number): number =>
  text.charCodeAt(at) |
  (text.charCodeAt(at + 1) << 8) |
  (text.charCodeAt(at + 2) << 16) |
  (text.charCodeAt(at + 3) << 24);

function mix(first: number, second: number): number {
  const once = Math.imul(first, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15) ^ second, 0x85ebca6b);
  return Math.imul(twice ^ (twice >>> 13), 0xc2b2ae35);
}

const bitsOf = (hash: number): number => (1 << hash) | (1 << (hash >>> 5));

/** A Bloom filter of the 8 bytes at every fourth place of some texts. It rules a needle out without reading them. */
export class GramFilter {
  readonly #words: Int32Array;
  readonly #shift: number;

  constructor(bytes: number) {
    const addressBits = Math.min(Math.max(Math.ceil(Math.log2(bytes / 16 + 1)), 4), 24);
    this.#words = new Int32Array(2 ** addressBits);
    this.#shift = 32 - addressBits;
  }

  add(text: string): void {
    const [words, shift] = [this.#words, this.#shift];
    for (let at = STRIDE, first = wordAt(text, 0); at + STRIDE <= text.length; at += STRIDE) {
      const second = wordAt(text, at);
      const hash = mix(first, second);
      words[hash >>> shift] = (words[hash >>> shift] ?? 0) | bitsOf(hash);
      first = second;
    }
  }

  mayHold(needle: string): boolean {
    for (let phase = 0; phase < STRIDE; phase++) if (this.#holdsGramsFrom(needle, phase)) return true;
    return false;
  }

  #holdsGramsFrom(needle: string, phase: number): boolean {
    const last = Math.min(needle.length - GRAM, phase + STRIDE * MOST_GRAMS_ASKED);
    for (let at = phase; at <= last; at += STRIDE) {
      const hash = mix(wordAt(needle, at), wordAt(needle, at + STRIDE));
      if (~(this.#words[hash >>> this.#shift] ?? 0) & bitsOf(hash)) return false;
    }
    return true;
  }
}
