/** How a program lays the numbers that it draws out as bytes. */
export interface Layout {
  /** Of each number. */
  readonly bits: number;
  /** The numbers, in the order of their drawing. */
  read(value: Uint8Array): number[];
  write(numbers: readonly number[]): Uint8Array;
}

function bigEndian(bits: number): Layout {
  const perNumber = bits / 4;
  const shiftOf = (digit: number): number => bits - 4 - 4 * (digit % perNumber);
  return {
    bits,
    read(value) {
      const numbers: number[] = [];
      for (let digit = 0, number = 0; digit < 2 * value.length; digit++) {
        number = 16 * number + (((value[digit >> 1] ?? 0) >> (digit % 2 ? 0 : 4)) & 15);
        if (shiftOf(digit) > 0) continue;
        numbers.push(number);
        number = 0;
      }
      return numbers;
    },
    write(numbers) {
      const digitAt = (digit: number) => ((numbers[Math.floor(digit / perNumber)] ?? 0) >>> shiftOf(digit)) & 15;
      const bytes = new Uint8Array((numbers.length * bits) / 8);
      for (let at = 0; at < bytes.length; at++) bytes[at] = 16 * digitAt(2 * at) + digitAt(2 * at + 1);
      return bytes;
    },
  };
}

const through = (layout: Layout, read: (numbers: readonly number[]) => number[], write = read): Layout => ({
  bits: layout.bits,
  read: (value) => read(layout.read(value)),
  write: (numbers) => layout.write(write(numbers)),
});

const swapBytes = (word: number): number =>
  ((word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24)) >>> 0;

/** Java makes a long of two signed ints, so a negative low half borrows from the high one. */
const carrying = (sign: number) => (words: readonly number[]) =>
  words.map((word, at) => (at % 2 === 0 ? (word + sign * ((words[at + 1] ?? 0) >>> 31)) >>> 0 : word));

export const HEX_DIGITS = bigEndian(4);
export const BYTES = bigEndian(8);
export const SHORTS = bigEndian(16);
export const WORDS = bigEndian(32);
export const LOW_BYTE_FIRST = through(WORDS, (words) => words.map(swapBytes));
export const LOW_WORD_FIRST = through(WORDS, (words) => words.toReversed());
export const JAVA_LONGS = through(WORDS, carrying(1), carrying(-1));

/** A way to make a value from a generator's 32-bit outputs: some bits, from `shift` up, of every `stride`th. */
export interface Way {
  readonly layout: Layout;
  readonly shift: number;
  readonly stride: number;
}

export const way = (layout: Layout, shift = 0, stride = 1): Way => ({ layout, shift, stride });

/** A hex digit or a byte at a time: from the top of `width` bits, as scaling does, or from the bottom, as `%` does. */
export const piecewise = (width: number, stride = 1): Way[] =>
  [BYTES, HEX_DIGITS].flatMap((layout) => [way(layout, width - layout.bits, stride), way(layout, 0, stride)]);

export function make({ layout, shift, stride }: Way, next: () => number, length: number): Uint8Array {
  const numbers: number[] = [];
  const mask = 2 ** layout.bits - 1;
  while (numbers.length * layout.bits < 8 * length) {
    numbers.push(((next() >>> shift) & mask) >>> 0);
    for (let skipped = 1; skipped < stride; skipped++) next();
  }
  return layout.write(numbers);
}
